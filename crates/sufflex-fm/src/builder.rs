//! Options, and the one pass from a text to its index.

use sufflex_core::{Collection, Error, Result};
use sufflex_suffix::internal::{Column, Source, Width};

use crate::index::Structures;
use crate::lf::LfMapping;
use crate::samples::{MAX_SAMPLE_RATE, SamplesBuilder};
use crate::seeds::Seeds;
use crate::sequence::Geometry;
use crate::{FmIndex, Preset};

/// Options for an [`FmIndex`].
///
/// Building takes one thread. Its peak memory is about 4.3 bytes for each byte of text, beside the
/// text, and 8.3 from 2 GiB on.
///
/// ```
/// use sufflex_fm::{FmIndex, Preset};
///
/// let index = FmIndex::builder().preset(Preset::Fast).sample_rate(8).build(b"GATTACA")?;
/// assert_eq!(index.count(b"TA"), 1);
/// # Ok::<(), sufflex_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct FmIndexBuilder {
    preset: Preset,
    sample_rate: usize,
    /// Replaces the preset's.
    geometry: Option<Geometry>,
    width: Width,
}

impl Default for FmIndexBuilder {
    fn default() -> Self {
        Self {
            preset: Preset::default(),
            sample_rate: 32,
            geometry: None,
            width: Width::Automatic,
        }
    }
}

impl FmIndexBuilder {
    /// Chooses the trade of space for time. The default is [`Preset::Balanced`].
    pub fn preset(mut self, preset: Preset) -> Self {
        self.preset = preset;
        self
    }

    /// Keeps the suffix array's entry for one text offset in `sample_rate`, from 1 to 2^20.
    ///
    /// The default, 32, costs about one bit for each byte of text. Halving it doubles both that and
    /// the speed of locating. Counting does not depend on it.
    pub fn sample_rate(mut self, sample_rate: usize) -> Self {
        self.sample_rate = sample_rate;
        self
    }

    /// For tests: tiny blocks and 64-bit positions, so that short texts cross every border.
    #[doc(hidden)]
    pub fn miniature(mut self) -> Self {
        self.geometry = Some(Geometry::MINIATURE);
        self.width = Width::Wide;
        self
    }

    /// Checks the options, as building does first.
    ///
    /// # Errors
    ///
    /// If the sample rate is out of range.
    pub fn validate(&self) -> Result<()> {
        if (1..=MAX_SAMPLE_RATE).contains(&self.sample_rate) {
            return Ok(());
        }
        Err(Error::invalid(format!(
            "the sample rate must be from 1 to {MAX_SAMPLE_RATE}, not {}",
            self.sample_rate
        )))
    }

    /// Indexes one text.
    ///
    /// # Errors
    ///
    /// If an option is not valid or memory runs out.
    pub fn build(&self, text: impl AsRef<[u8]>) -> Result<FmIndex> {
        self.build_from(Source::Text(text.as_ref()))
    }

    /// Indexes documents so that no match crosses two of them.
    ///
    /// If they use all 256 byte values, building takes one more byte for each byte of text.
    ///
    /// ```
    /// use sufflex_core::Collection;
    /// use sufflex_fm::FmIndex;
    ///
    /// let index = FmIndex::builder().build_collection(Collection::from_iter(["a\nb", "a", "b"]))?;
    /// assert_eq!(index.count(b"a\nb"), 1);
    /// assert_eq!(index.count(b"ab"), 0);
    /// # Ok::<(), sufflex_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an option is not valid or memory runs out.
    pub fn build_collection(&self, collection: Collection) -> Result<FmIndex> {
        self.build_from(Source::Collection(collection))
    }

    fn build_from(&self, source: Source<'_>) -> Result<FmIndex> {
        self.validate()?;
        let mut tuning = self.preset.tuning();
        if let Some(geometry) = self.geometry {
            tuning.sequence.geometry = geometry;
            tuning.rows_per_seed = 4;
        }
        let mut samples = SamplesBuilder::new(source.rows(), self.sample_rate)?;
        let column = Column::build(source, self.width, |suffix| samples.visit(suffix))?;
        let lf = LfMapping::new(column, tuning.sequence)?;
        Ok(FmIndex::assemble(Structures {
            preset: self.preset,
            seeds: Seeds::new(&lf, tuning.rows_per_seed)?,
            samples: samples.build(tuning.shortcut_spacing)?,
            lf,
            width: self.width,
        }))
    }
}
