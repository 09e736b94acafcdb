//! A script: a byte that picks a sound file, then edits of six bytes each.

use std::fs;
use std::path::Path;

/// The golden files of one family, by version and name. A finding picks by position. To stay on its file it needs a first byte
/// below their number, and new files need names that sort last.
pub(crate) fn golden(family: &str) -> Vec<Vec<u8>> {
    let directory =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../crates/sufflex/tests/golden/files");
    let entries = fs::read_dir(&directory).expect("the golden files exist");
    let mut names = Vec::from_iter(
        entries
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok()),
    );
    names.retain(|name| name.starts_with(family));
    names.sort_by_key(|name| (name.rsplit('.').next().map(str::to_owned), name.clone()));
    let read = |name: &String| fs::read(directory.join(name)).expect("a golden file can be read");
    names.iter().map(read).collect()
}

#[derive(Clone, Copy)]
pub(crate) struct Script<'a>(pub(crate) &'a [u8]);

impl Script<'_> {
    pub(crate) const EMPTY: Self = Self(&[]);

    pub(crate) fn pick<T>(self, choices: &[T]) -> &T {
        &choices[usize::from(self.0.first().copied().unwrap_or(0)) % choices.len()]
    }

    pub(crate) fn edit(self, parts: &mut [&mut Vec<u8>]) {
        for &[part, action, low, high, value, extent] in
            self.0.get(1..).unwrap_or_default().as_chunks().0
        {
            let bytes = &mut *parts[usize::from(part) % parts.len()];
            let Some(start) = usize::from(u16::from_le_bytes([low, high])).checked_rem(bytes.len())
            else {
                bytes.push(value);
                continue;
            };
            let end = bytes.len().min(start + 1 + usize::from(extent));
            match action % 8 {
                0 => bytes[start] ^= 1 << (value % 8),
                1 => bytes[start] = value,
                2 => bytes[start] = bytes[start].wrapping_add(value % 9).wrapping_sub(4),
                3 => bytes[start..end].fill(value),
                4 => bytes[start..end.min(start + 8)].fill(0xff),
                5 => drop(bytes.drain(start..end)),
                6 => bytes.insert(start, value),
                // A huge number in place of a small one, in LEB128.
                _ => {
                    let longer = vec![value | 0x80; usize::from(extent % 9) + 1];
                    bytes.splice(start..=start, longer.into_iter().chain([value & 1]));
                }
            }
        }
    }
}
