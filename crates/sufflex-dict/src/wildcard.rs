//! Patterns with gaps.

use memchr::memmem;

/// Pieces of text with a gap of any bytes, or none, between each two. It must match a whole key.
///
/// ```
/// use sufflex_dict::{Dict, Dictionary, Wildcard};
///
/// let dict = Dict::new(["aster", "astral", "astronomer", "master"])?;
/// assert_eq!(dict.matching(&Wildcard::new("ast*er"))?.count(), 2);
/// # Ok::<(), sufflex_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Wildcard {
    prefix: Vec<u8>,
    /// The piece after each gap.
    rest: Vec<Vec<u8>>,
}

impl Wildcard {
    /// Each `*` in `pattern` is a gap.
    pub fn new(pattern: impl AsRef<[u8]>) -> Self {
        Self::from_pieces(pattern.as_ref().split(|&byte| byte == b'*'))
    }

    /// For pieces that may hold a `*` themselves.
    pub fn from_pieces(pieces: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        let mut pieces = pieces.into_iter().map(|piece| piece.as_ref().to_vec());
        Self {
            prefix: pieces.next().unwrap_or_default(),
            rest: pieces.collect(),
        }
    }

    pub(crate) fn prefix(&self) -> &[u8] {
        &self.prefix
    }

    /// Whether `key` matches.
    pub fn matches(&self, key: impl AsRef<[u8]>) -> bool {
        let key = key.as_ref();
        let Some((suffix, inner)) = self.rest.split_last() else {
            return key == self.prefix;
        };
        let middle = key
            .strip_prefix(&*self.prefix)
            .and_then(|rest| rest.strip_suffix(&**suffix));
        middle.is_some_and(|middle| {
            let mut pieces = inner.iter();
            pieces
                .try_fold(middle, |rest, piece| {
                    Some(&rest[memmem::find(rest, piece)? + piece.len()..])
                })
                .is_some()
        })
    }
}
