//! Several documents as one text.

/// Documents joined into one text, so that an index of it finds no match across two of them.
///
/// Between neighbours stands a separator: a 257th symbol that no pattern can hold, which leaves all
/// 256 byte values to the documents. It takes one offset and is extracted as
/// [`SEPARATOR`](Self::SEPARATOR).
///
/// ```
/// use sufflex_core::Collection;
///
/// let mut collection = Collection::new();
/// assert_eq!(collection.push(b"one"), 0);
/// assert_eq!(collection.push(b"two"), 4);
/// assert_eq!(collection.as_bytes(), b"one\ntwo");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Collection {
    bytes: Vec<u8>,
    separators: Vec<usize>,
    documents: usize,
}

impl Collection {
    /// The byte that stands for a separator in extracted text.
    pub const SEPARATOR: u8 = b'\n';

    /// A collection of no documents. It indexes as the empty text.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty collection with room for a joined text of `capacity` bytes.
    pub fn with_capacity(capacity: usize) -> Self {
        Self {
            bytes: Vec::with_capacity(capacity),
            ..Self::default()
        }
    }

    /// Adds a document and returns the offset at which it starts.
    pub fn push(&mut self, document: impl AsRef<[u8]>) -> usize {
        if self.documents > 0 {
            self.separators.push(self.bytes.len());
            self.bytes.push(Self::SEPARATOR);
        }
        self.documents += 1;
        let start = self.bytes.len();
        self.bytes.extend_from_slice(document.as_ref());
        start
    }

    /// Appends to the last document, or starts the first.
    pub fn extend_last(&mut self, bytes: impl AsRef<[u8]>) {
        self.documents = self.documents.max(1);
        self.bytes.extend_from_slice(bytes.as_ref());
    }

    /// The joined text, separators included.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The offsets of the separators, ascending. Each ends a document, and the next starts after it.
    pub fn separators(&self) -> &[usize] {
        &self.separators
    }
}

impl<D: AsRef<[u8]>> FromIterator<D> for Collection {
    fn from_iter<I: IntoIterator<Item = D>>(documents: I) -> Self {
        let mut collection = Self::new();
        for document in documents {
            collection.push(document);
        }
        collection
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_documents_keep_their_separators() {
        let collection = Collection::from_iter(["", "a\n", ""]);
        assert_eq!(collection.as_bytes(), b"\na\n\n");
        assert_eq!(collection.separators(), [0, 3]);
    }

    #[test]
    fn extending_adds_no_separator() {
        let mut collection = Collection::new();
        collection.extend_last("a");
        collection.extend_last("b");
        assert_eq!(collection.push("c"), 3);
        assert_eq!(collection.separators(), [2]);
    }
}
