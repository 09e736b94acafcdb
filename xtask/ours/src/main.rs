//! Drives Sufflex through its public API, from a mapped file. A setting is a preset, or one of
//! the [`analyses`].

mod analyses;

use std::ops::Range;

use anyhow::Result;
use bench_driver::{Index, Invocation, Mode, SAMPLE_RATE, report_build, serve};
use sufflex::{FmIndex, Preset};

struct Ours(FmIndex);

impl Index for Ours {
    fn count(&self, pattern: &[u8]) -> usize {
        self.0.count(pattern)
    }

    fn count_batch(&self, patterns: &[&[u8]]) -> Vec<usize> {
        self.0.count_many(patterns)
    }

    fn locate(&self, pattern: &[u8]) -> Vec<usize> {
        self.0.locate(pattern).collect()
    }

    fn extract(&self, range: Range<usize>) -> Result<Vec<u8>> {
        Ok(self.0.extract(range)?)
    }
}

fn main() -> Result<()> {
    let invocation = Invocation::from_args()?;
    match invocation.mode {
        Mode::Build => {
            let text = invocation.read_text()?;
            if let Some(analysis) = analyses::named(&invocation.setting) {
                return report_build(
                    || analysis(&text),
                    |result| Ok(std::fs::write(&invocation.index, result)?),
                );
            }
            let preset: Preset = invocation.setting.parse()?;
            let mut builder = FmIndex::builder().preset(preset);
            // Sparse samples are part of what the small preset is.
            if preset != Preset::Small {
                builder = builder.sample_rate(SAMPLE_RATE);
            }
            report_build(
                || Ok(builder.build(&text)?),
                |index| Ok(index.save(&invocation.index)?),
            )
        }
        Mode::Serve => {
            let index = FmIndex::open(&invocation.index)?;
            serve(&Ours(index), invocation.index_bytes()?)
        }
    }
}
