//! `order0`: arithmetic coding with each piece's exact counts. `mtf` ends in it too.

use sufflex_core::Result;
use sufflex_partition::{Coder, Order0};

use super::Payload;
use crate::range::{BitCoder, HALF, RangeDecoder, RangeEncoder, Share};
use crate::split::{self, Split};

pub(super) fn encode(text: &[u8], split: Split) -> Result<Payload> {
    let cuts = split.cut(&Order0::new(text, Coder::Arithmetic), &split::fast())?;
    let (mut coder, mut counts) = (RangeEncoder::new(), Counts::new());
    for piece in cuts.pieces() {
        coder.number(piece.len() as u32);
        counts.write(&mut coder, &text[piece]);
    }
    Ok(Payload {
        bytes: coder.finish(),
        model_bits: cuts.model_bits,
    })
}

pub(super) fn decode(payload: &[u8], mut text: &mut [u8]) -> Option<()> {
    let (mut coder, mut counts) = (RangeDecoder::new(payload), Counts::new());
    while !text.is_empty() {
        let piece = text.split_off_mut(..coder.number(0) as usize)?;
        counts.read(&mut coder, piece)?;
    }
    Some(())
}

/// A piece lists its bytes and their counts until those add up to its length. The counts' widths are learned from piece to piece.
pub(super) struct Counts {
    widths: [u16; 32],
}

impl Counts {
    pub(super) fn new() -> Self {
        Self { widths: [HALF; 32] }
    }

    pub(super) fn write(&mut self, coder: &mut RangeEncoder, piece: &[u8]) {
        let (mut shares, mut total) = ([Share { below: 0, count: 0 }; 256], 0);
        piece
            .iter()
            .for_each(|&byte| shares[usize::from(byte)].count += 1);
        for (byte, share) in (0..).zip(&mut shares).filter(|(_, share)| share.count > 0) {
            coder.raw(byte, 8);
            share.below = total;
            total += coder.learned_number(share.count, &mut self.widths);
        }
        piece
            .iter()
            .for_each(|&byte| coder.symbol(shares[usize::from(byte)], total));
    }

    pub(super) fn read(&mut self, coder: &mut RangeDecoder<'_>, piece: &mut [u8]) -> Option<()> {
        let (mut bytes, mut shares, mut total) = (Vec::new(), Vec::new(), 0u32);
        while (total as usize) < piece.len() {
            (bytes.len() < 256).then_some(())?;
            bytes.push(coder.raw(0, 8) as u8);
            let count = coder.learned_number(0, &mut self.widths);
            shares.push(Share {
                below: total,
                count,
            });
            total = total.checked_add(count)?;
        }
        for byte in piece {
            coder.symbol(total, |target| {
                let place = shares.partition_point(|share| share.below <= target) - 1;
                *byte = bytes[place];
                shares[place]
            });
        }
        Some(())
    }
}
