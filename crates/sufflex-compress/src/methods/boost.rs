//! `boost`: the BWT, cut into pieces with an order-0 code each (Section 8), which codes runs by their lengths.
//!
//! In most pieces one byte, the *dominant*, has every other run. So a piece is a list of *strides*: a run of the dominant, perhaps
//! empty, and then a run of another byte. That byte goes in the piece's own Huffman code. The two lengths go together, in one of
//! a few [`tables`] that the block shares.
//!
//! ```text
//! | length of the headers: 4 bytes | headers, range-coded | strides, in bits |
//! ```

mod pieces;
mod strides;
mod tables;

use sufflex_core::Result;
use sufflex_succinct::internal::{CodeWriter, peek_code};

use super::Payload;
use crate::Split;
use crate::code::{Code, CodeModel, Decoded};
use crate::range::{BitCoder, HALF, RangeDecoder, RangeEncoder};
use crate::transform::{Anchors, Inverse, Run, Transform};
use strides::{CONTEXTS, Class, Piece, context_of};

const BYTE_BITS: u8 = 10;
const LENGTHS_BITS: u8 = 11;
const MOST_TABLES: usize = 32;

#[derive(Clone, Copy)]
struct Header {
    strides: u32,
    dominant: u8,
    table: u32,
    code: Code,
}

struct Headers {
    alphabet: Vec<u8>,
    codes: CodeModel,
    widths: [u16; 32],
    dominants: [u16; 256],
    tables: [u16; MOST_TABLES],
}

impl Headers {
    /// `bytes` has a length for each byte that occurs.
    fn new(coder: &mut impl BitCoder, bytes: &Code) -> Self {
        let bytes = CodeModel::single(coder, bytes);
        Self {
            alphabet: (0..=u8::MAX)
                .filter(|&byte| bytes.lengths[usize::from(byte)] > 0)
                .collect(),
            codes: CodeModel::new(),
            widths: [HALF; 32],
            dominants: [HALF; 256],
            tables: [HALF; MOST_TABLES],
        }
    }

    fn code(&mut self, coder: &mut impl BitCoder, header: &Header) -> Header {
        Header {
            strides: coder.learned_number(header.strides, &mut self.widths),
            dominant: coder.small(header.dominant.into(), &mut self.dominants) as u8,
            table: coder.small(header.table, &mut self.tables),
            code: self
                .codes
                .code(coder, &header.code, self.alphabet.iter().copied()),
        }
    }
}

pub(super) fn encode(text: &[u8], split: Split) -> Result<Payload> {
    let Transform { bytes, mut anchors } = Transform::new(text)?;
    let pieces = strides::pieces(&bytes, &pieces::ends(&bytes, split)?);
    let tables::Choice { tables, chosen } = tables::choose(&pieces);

    let (mut coder, mut body) = (RangeEncoder::new(), Vec::new());
    anchors.code(&mut coder, text.len());
    coder.raw(tables.len() as u32 - 1, MOST_TABLES.ilog2());
    let mut model = CodeModel::new();
    for code in tables.as_flattened() {
        model.code(&mut coder, code, 0..=u8::MAX);
    }
    let alphabet = Code {
        lengths: std::array::from_fn(|byte| {
            pieces
                .iter()
                .any(|piece| piece.code.lengths[byte] > 0)
                .into()
        }),
    };
    let (mut headers, mut writer) = (
        Headers::new(&mut coder, &alphabet),
        CodeWriter::new(&mut body),
    );
    let codewords = Vec::from_iter(
        tables
            .iter()
            .map(|codes| codes.map(|code| code.codewords())),
    );
    for (piece, table) in pieces.iter().zip(chosen) {
        let (Piece { dominant, code, .. }, bytes, mut strides) =
            (*piece, piece.code.codewords(), 0);
        for stride in piece.strides() {
            writer.push(bytes[usize::from(stride.run.byte)]);
            writer.push(codewords[table][stride.context][usize::from(stride.classes())]);
            [stride.gap, stride.run.len - 1]
                .into_iter()
                .for_each(|value| writer.push(Class::extra_bits(value)));
            strides += 1;
        }
        headers.code(
            &mut coder,
            &Header {
                strides,
                dominant,
                table: table as u32,
                code,
            },
        );
    }
    writer.finish();
    let headers = coder.finish();
    Ok(Payload {
        bytes: [&(headers.len() as u32).to_le_bytes()[..], &headers, &body].concat(),
        model_bits: None,
    })
}

pub(super) fn decode(payload: &[u8], text: &mut [u8]) -> Result<Option<()>> {
    Ok(decode_into(payload, Inverse::new(text.len())?, text))
}

type Table = [[Decoded; 1 << LENGTHS_BITS]; CONTEXTS];

fn decode_into(payload: &[u8], mut inverse: Inverse, text: &mut [u8]) -> Option<()> {
    let (&len, rest) = payload.split_first_chunk()?;
    let (headers, body) = rest.split_at_checked(u32::from_le_bytes(len) as usize)?;
    let (mut coder, mut anchors) = (RangeDecoder::new(headers), Anchors::of_len(text.len()));
    anchors.code(&mut coder, text.len());
    let mut tables: Vec<Table> = vec![
        [[Decoded::default(); 1 << LENGTHS_BITS]; CONTEXTS];
        coder.raw(0, MOST_TABLES.ilog2()) as usize + 1
    ];
    let mut model = CodeModel::new();
    for table in tables.as_flattened_mut() {
        model
            .code(&mut coder, &Code::EMPTY, 0..=u8::MAX)
            .fill(table)?;
    }
    let mut headers = Headers::new(&mut coder, &Code::EMPTY);
    let (mut position, mut bytes) = (0, [Decoded::default(); 1 << BYTE_BITS]);
    while !inverse.is_full() {
        let header = headers.code(
            &mut coder,
            &Header {
                strides: 0,
                dominant: 0,
                table: 0,
                code: Code::EMPTY,
            },
        );
        let bytes = bytes.get_mut(..1 << header.code.longest().max(1))?;
        header.code.fill(bytes)?;
        position = decode_piece(
            &header,
            bytes,
            tables.get(header.table as usize)?,
            body,
            position,
            &mut inverse,
        )?;
    }
    inverse.spell(&anchors, text)
}

/// Returns the bit after the piece.
#[inline(never)]
fn decode_piece(
    header: &Header,
    bytes: &[Decoded],
    table: &Table,
    body: &[u8],
    mut position: usize,
    inverse: &mut Inverse,
) -> Option<usize> {
    let (shift, mut last) = (32 - bytes.len().ilog2(), header.dominant);
    for _ in 0..header.strides {
        let window = peek_code(body, position);
        let Decoded { byte, len } = *bytes.get((window >> shift) as usize)?;
        let context = context_of(std::mem::replace(&mut last, byte) == byte, len);
        let classes = table[context][(window << len >> (32 - LENGTHS_BITS)) as usize];
        position += usize::from(len + classes.len);
        let gap = Class::read(classes.byte >> 4, body, &mut position);
        let len = Class::read(classes.byte & 15, body, &mut position) + 1;
        inverse.push(Run {
            byte: header.dominant,
            len: gap,
        })?;
        inverse.push(Run { byte, len })?;
    }
    Some(position)
}
