//! `context`: pieces of unlike data, each without its long repeats, through the BWT and then a context-mixing coder of its runs.

mod heads;
mod kinds;
mod lengths;
mod mixer;

use sufflex_core::Result;

use super::Payload;
use super::copies::{Copies, Reduced};
use crate::Split;
use crate::code::{Code, CodeModel, LONGEST, Tree};
use crate::range::{BitCoder, RangeDecoder, RangeEncoder};
use crate::transform::{Anchors, Inverse, Run, Transform, runs};
use heads::Heads;
use lengths::Lengths;

/// Each piece starts a model of some megabytes, so a forged block may not have many.
const MOST_PIECES: usize = 256;

fn table<T: Copy, const N: usize>(value: T) -> Box<[T; N]> {
    vec![value; N]
        .try_into()
        .unwrap_or_else(|_| unreachable!("the length is N"))
}

struct Model {
    heads: Heads,
    lengths: Lengths,
}

impl Model {
    fn new(tree: Tree) -> Self {
        Self {
            heads: Heads::new(tree),
            lengths: Lengths::new(),
        }
    }

    #[inline(always)]
    fn code(&mut self, coder: &mut impl BitCoder, run: Run) -> Run {
        let byte = self.heads.code(coder, run.byte, &self.lengths);
        Run {
            byte,
            len: self.lengths.code(coder, run.len, &self.heads.recent),
        }
    }
}

pub(super) fn encode(text: &[u8], split: Split) -> Result<Payload> {
    let mut coder = RangeEncoder::new();
    for piece in kinds::pieces(text, split)? {
        let Reduced {
            transform: Transform { bytes, mut anchors },
            copies,
        } = Reduced::new(piece)?;
        let len = bytes.len();
        coder.number(piece.len() as u32);
        coder.number(len as u32);
        anchors.code(&mut coder, len);
        let mut counts = [0; 256];
        counts[usize::from(bytes[0])] = 1;
        bytes
            .windows(2)
            .for_each(|pair| counts[usize::from(pair[1])] += u64::from(pair[0] != pair[1]));
        let tree = CodeModel::single(&mut coder, &Code::new(&counts, LONGEST)).tree();
        let mut model = Model::new(tree.expect("Huffman's code is complete"));
        for run in runs(&bytes) {
            model.code(&mut coder, run);
        }
        copies.write(&mut coder);
    }
    Ok(Payload {
        bytes: coder.finish(),
        model_bits: None,
    })
}

pub(super) fn decode(payload: &[u8], mut text: &mut [u8]) -> Result<Option<()>> {
    let mut coder = RangeDecoder::new(payload);
    for _ in 0..MOST_PIECES {
        let Some(piece) = text.split_off_mut(..coder.number(0) as usize) else {
            break;
        };
        let Some(start) = piece.len().checked_sub(coder.number(0) as usize) else {
            break;
        };
        let kept = decode_kept(
            &mut coder,
            Inverse::new(piece.len() - start)?,
            &mut piece[start..],
        );
        if kept
            .and_then(|()| Copies::restore(&mut coder, piece, start))
            .is_none()
        {
            break;
        }
        if text.is_empty() {
            return Ok(Some(()));
        }
    }
    Ok(None)
}

fn decode_kept(coder: &mut RangeDecoder<'_>, mut inverse: Inverse, piece: &mut [u8]) -> Option<()> {
    let mut anchors = Anchors::of_len(piece.len());
    anchors.code(coder, piece.len());
    let mut model = Model::new(CodeModel::single(coder, &Code::EMPTY).tree()?);
    while !inverse.is_full() {
        inverse.push(model.code(coder, Run::default()))?;
    }
    inverse.spell(&anchors, piece)
}
