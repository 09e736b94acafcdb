//! The indexes under test.

use sufflex::fm::FmIndexBuilder;
use sufflex::store::{Container, Parts};
use sufflex::{Collection, FmIndex, Preset, Result, TextIndex};
use sufflex_core::cpu::Tier;

/// One way to build an index.
#[derive(Debug)]
pub(crate) enum Subject {
    Fm(FmIndexBuilder),
}

pub(crate) fn subjects() -> Vec<Subject> {
    [Preset::Fast, Preset::Balanced, Preset::Small]
        .into_iter()
        .flat_map(|preset| {
            let builder = FmIndex::builder().preset(preset);
            [builder.clone(), builder.miniature().sample_rate(3)].map(Subject::Fm)
        })
        .collect()
}

impl Subject {
    pub(crate) fn with_sample_rate(self, rate: usize) -> Self {
        let Self::Fm(builder) = self;
        Self::Fm(builder.sample_rate(rate))
    }

    fn build(&self, documents: &[Vec<u8>]) -> FmIndex {
        let Self::Fm(builder) = self;
        match documents {
            [text] => builder.build(text),
            _ => builder.build_collection(Collection::from_iter(documents)),
        }
        .unwrap()
    }

    pub(crate) fn stored(&self, documents: &[Vec<u8>]) -> Vec<u8> {
        bytes_of(&self.build(documents))
    }

    /// The stored index on every CPU tier.
    pub(crate) fn open(&self, stored: &[u8]) -> Result<Vec<Box<dyn TextIndex>>> {
        Ok(on_every_tier(Container::from_bytes(stored)?.load()?))
    }

    /// The index as built and as reopened, on every CPU tier.
    pub(crate) fn forms(&self, documents: &[Vec<u8>]) -> Vec<Box<dyn TextIndex>> {
        let built = self.build(documents);
        let mut forms = self.open(&bytes_of(&built)).unwrap();
        forms.extend(on_every_tier(built));
        forms
    }
}

fn bytes_of(index: &FmIndex) -> Vec<u8> {
    let mut bytes = Vec::new();
    Parts::of(index).write_to(&mut bytes).unwrap();
    bytes
}

fn on_every_tier(index: FmIndex) -> Vec<Box<dyn TextIndex>> {
    let boxed = |tier| Box::new(index.clone().with_tier(tier)) as Box<dyn TextIndex>;
    Tier::available().into_iter().map(boxed).collect()
}
