//! A collection as symbols that sort its separators before all bytes.

use sufflex_core::Result;
use sufflex_core::internal::CollectionParts;
use sufflex_store::internal::Buffer;

/// What the symbols stand for.
#[derive(Clone, Copy)]
pub(crate) enum Codes {
    /// Themselves.
    Bytes,
    /// 0 is the separator. To make room, the bytes below `gap`, which no document holds, are one up.
    Shifted { gap: u16 },
}

impl Codes {
    #[inline(always)]
    pub(crate) fn byte(self, code: u16) -> Option<u8> {
        match self {
            Self::Bytes => Some(code as u8),
            Self::Shifted { gap } => (code != 0).then(|| (code - u16::from(code <= gap)) as u8),
        }
    }
}

pub(crate) enum Symbols {
    Narrow(Vec<u8>),
    /// For documents that hold all 256 bytes.
    Wide(Buffer<u16>),
}

pub(crate) struct Coded {
    pub(crate) symbols: Symbols,
    pub(crate) codes: Codes,
}

impl Coded {
    /// It reuses the collection's memory if it can.
    pub(crate) fn new(parts: CollectionParts) -> Result<Self> {
        let CollectionParts {
            mut bytes,
            separators,
        } = parts;
        if separators.is_empty() {
            return Ok(Self {
                symbols: Symbols::Narrow(bytes),
                codes: Codes::Bytes,
            });
        }
        let gap = unused_byte(&bytes, &separators);
        let symbols = match gap {
            Some(gap) => {
                bytes
                    .iter_mut()
                    .for_each(|byte| *byte += u8::from(*byte < gap));
                separators.iter().for_each(|&offset| bytes[offset] = 0);
                Symbols::Narrow(bytes)
            }
            None => {
                let mut codes = Buffer::<u16>::zeroed(bytes.len())?;
                for (code, byte) in codes.iter_mut().zip(bytes) {
                    *code = u16::from(byte) + 1;
                }
                separators.iter().for_each(|&offset| codes[offset] = 0);
                Symbols::Wide(codes)
            }
        };
        let gap = gap.map_or(256, u16::from);
        Ok(Self {
            symbols,
            codes: Codes::Shifted { gap },
        })
    }
}

fn unused_byte(bytes: &[u8], separators: &[usize]) -> Option<u8> {
    let mut used = [false; 256];
    let mut start = 0;
    for &end in separators.iter().chain([&bytes.len()]) {
        bytes[start..end]
            .iter()
            .for_each(|&byte| used[usize::from(byte)] = true);
        start = end + 1;
    }
    (0..=u8::MAX).find(|&byte| !used[usize::from(byte)])
}
