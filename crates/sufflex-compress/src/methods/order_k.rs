//! `orderK`: arithmetic coding that learns its counts in each context of k bytes, afresh in each piece.
//!
//! Every context keeps a count of one for an escape, after which a new byte is written out. So are a piece's first k bytes.

use foldhash::HashMap;
use sufflex_core::Result;
use sufflex_partition::{Coder, OrderK};

use super::Payload;
use crate::range::{BitCoder, RangeDecoder, RangeEncoder, Share};
use crate::split::{self, Split};

const ESCAPE: Share = Share { below: 0, count: 1 };

#[derive(Clone, Copy)]
struct Seen {
    byte: u8,
    count: u32,
}

#[derive(Default)]
struct Context {
    /// Without the escape.
    total: u32,
    /// The frequent ones drift to the front.
    seen: Vec<Seen>,
}

/// Where a byte is among those seen, or `None` for the escape.
struct Found {
    place: Option<usize>,
    share: Share,
}

impl Context {
    fn find(&self, is_wanted: impl Fn(u8, Share) -> bool) -> Found {
        let mut below = ESCAPE.count;
        for (place, &Seen { byte, count }) in self.seen.iter().enumerate() {
            let share = Share { below, count };
            if is_wanted(byte, share) {
                return Found {
                    place: Some(place),
                    share,
                };
            }
            below += count;
        }
        Found {
            place: None,
            share: ESCAPE,
        }
    }

    fn count(&mut self, place: Option<usize>, byte: u8) {
        self.total += 1;
        let Some(place) = place else {
            return self.seen.push(Seen { byte, count: 1 });
        };
        self.seen[place].count += 1;
        if place > 0 && self.seen[place].count > self.seen[place - 1].count {
            self.seen.swap(place, place - 1);
        }
    }
}

fn context_of<'a>(contexts: &'a mut HashMap<u64, Context>, before: &[u8]) -> &'a mut Context {
    contexts
        .entry(
            before
                .iter()
                .fold(0, |key, &byte| key << 8 | u64::from(byte)),
        )
        .or_default()
}

pub(super) fn encode(text: &[u8], order: u8, split: Split) -> Result<Payload> {
    let order = usize::from(order);
    let cuts = split.cut(&OrderK::new(text, order, Coder::Adaptive), &split::fast())?;
    let mut coder = RangeEncoder::new();
    for piece in cuts.pieces().map(|piece| &text[piece]) {
        coder.number(piece.len() as u32);
        for &byte in piece.iter().take(order) {
            coder.raw(byte.into(), 8);
        }
        let mut contexts = HashMap::default();
        for gram in piece.windows(order + 1) {
            let (context, byte) = (context_of(&mut contexts, &gram[..order]), gram[order]);
            let Found { place, share } = context.find(|other, _| other == byte);
            coder.symbol(share, context.total + ESCAPE.count);
            if place.is_none() {
                coder.raw(byte.into(), 8);
            }
            context.count(place, byte);
        }
    }
    Ok(Payload {
        bytes: coder.finish(),
        model_bits: cuts.model_bits,
    })
}

pub(super) fn decode(payload: &[u8], order: u8, mut text: &mut [u8]) -> Option<()> {
    let (mut coder, order) = (RangeDecoder::new(payload), usize::from(order));
    while !text.is_empty() {
        let piece = text.split_off_mut(..coder.number(0) as usize)?;
        piece
            .iter_mut()
            .take(order)
            .for_each(|byte| *byte = coder.raw(0, 8) as u8);
        let mut contexts = HashMap::default();
        for offset in order..piece.len() {
            let (context, mut place) = (
                context_of(&mut contexts, &piece[offset - order..offset]),
                None,
            );
            coder.symbol(context.total + ESCAPE.count, |target| {
                let found = context
                    .find(|_, share| (share.below..share.below + share.count).contains(&target));
                place = found.place;
                found.share
            });
            piece[offset] =
                place.map_or_else(|| coder.raw(0, 8) as u8, |place| context.seen[place].byte);
            context.count(place, piece[offset]);
            (context.seen.len() <= 256).then_some(())?;
        }
    }
    Some(())
}
