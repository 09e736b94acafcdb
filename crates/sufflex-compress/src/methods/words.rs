//! `words`: the block's vocabulary, and then its words by number in a Huffman code for each piece.
//!
//! A word is a longest run of letters and digits, or of other bytes. The vocabulary lists them as they first occur, each closed by
//! a byte of the other kind, and is coded by `order0`.
//!
//! ```text
//! | vocabulary's length: 4 bytes | its payload's: 4 bytes | its payload | the pieces |
//! ```

use foldhash::HashMap;
use sufflex_core::Result;
use sufflex_partition::{Coder, Words};

use super::{Payload, huffman, order0};
use crate::split::{self, Split};

/// As the cost model has it.
fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii()
}

pub(super) fn encode(text: &[u8], split: Split) -> Result<Payload> {
    let cuts = split.cut(&Words::new(text, Coder::Huffman), &split::fast())?;
    let (mut known, mut vocabulary) = (HashMap::<&[u8], u32>::default(), Vec::new());
    let numbers = Vec::from_iter(text.chunk_by(|&a, &b| is_letter(a) == is_letter(b)).map(
        |word| {
            let next = known.len() as u32;
            *known.entry(word).or_insert_with(|| {
                vocabulary.extend_from_slice(word);
                vocabulary.push(if is_letter(word[0]) { b' ' } else { b'e' });
                next
            })
        },
    ));
    let spelled = order0::encode(&vocabulary, split)?;
    let mut bytes = [vocabulary.len(), spelled.bytes.len()]
        .map(|len| (len as u32).to_le_bytes())
        .concat();
    bytes.extend(spelled.bytes);
    huffman::write(&numbers, known.len(), &cuts, &mut bytes);
    Ok(Payload {
        bytes,
        model_bits: cuts
            .model_bits
            .zip(spelled.model_bits)
            .map(|(words, vocabulary)| words + vocabulary),
    })
}

pub(super) fn decode(mut payload: &[u8], mut text: &mut [u8]) -> Option<()> {
    let mut length = || Some(u32::from_le_bytes(payload.split_off(..4)?.try_into().ok()?) as usize);
    let (len, coded_len) = (length().filter(|&len| len / 2 <= text.len())?, length()?);
    let mut vocabulary = vec![0; len];
    order0::decode(payload.split_off(..coded_len)?, &mut vocabulary)?;
    let (mut starts, mut rest) = (vec![0u32], &vocabulary[..]);
    while let Some(&first) = rest.first() {
        rest = &rest[rest
            .iter()
            .position(|&byte| is_letter(byte) != is_letter(first))?
            + 1..];
        starts.push((len - rest.len()) as u32);
    }
    let mut reader = huffman::Reader::new(payload, starts.len() - 1);
    while !text.is_empty() {
        reader.piece(|number| {
            let &[start, next] = starts.get(number as usize..)?.first_chunk()?;
            let word = &vocabulary[start as usize..next as usize - 1];
            text.split_off_mut(..word.len())
                .map(|target| target.copy_from_slice(word))
        })?;
    }
    Some(())
}
