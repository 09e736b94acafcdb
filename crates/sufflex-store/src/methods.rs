//! The methods that every structure with a file of its own has.

/// Gives a [`Stored`](crate::Stored) type `open`, `save` and `sizes`. For the Sufflex crates only.
#[doc(hidden)]
#[macro_export]
macro_rules! file_methods {
    () => {
        /// Maps a saved one, in constant time. The file must not be changed in place while in use.
        ///
        /// Only the headers are checked. [`Container::verify`](sufflex_store::Container::verify) checks every byte of a file.
        ///
        /// # Errors
        ///
        /// If the file cannot be read, holds something else, is cut short, or is from a later release.
        pub fn open(path: impl AsRef<std::path::Path>) -> sufflex_core::Result<Self> {
            $crate::Container::open(path)?.load()
        }

        /// Writes it to `path`, replacing any file there only once the new one is whole.
        ///
        /// # Errors
        ///
        /// If the file cannot be written.
        pub fn save(&self, path: impl AsRef<std::path::Path>) -> sufflex_core::Result<()> {
            $crate::Parts::of(self).save(path)
        }

        /// The size of its file, by part.
        pub fn sizes(&self) -> $crate::Sizes {
            $crate::Parts::of(self).sizes()
        }
    };
}
