//! The points on the space-time curve that users choose from, and what each stands for.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use sufflex_core::{Error, Printable};

use crate::sequence::{Geometry, Grain, Layout, Packing, Plan};

/// How an index trades space for time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Preset {
    /// Short blocks of bit planes. A step on DNA reads one cache line.
    Fast,
    /// Long blocks, each compressed in the code that suits it.
    #[default]
    Balanced,
    /// Blocks whose borders and codes take the fewest bits, and sparse samples. About the size of a
    /// gzip file.
    Small,
}

/// The choices behind a preset. They shape what is built; files record what readers need of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub(crate) layout: Layout,
    /// Unless the builder sets one.
    pub(crate) sample_rate: usize,
    /// The table of first search steps has at most one entry for this many rows.
    pub(crate) rows_per_seed: usize,
    /// How many samples lie between two shortcuts to their inverse.
    pub(crate) shortcut_spacing: usize,
}

impl Preset {
    const ALL: [Self; 3] = [Self::Fast, Self::Balanced, Self::Small];

    fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Balanced => "balanced",
            Self::Small => "small",
        }
    }

    pub(crate) fn tuning(self) -> Tuning {
        match self {
            Self::Fast => Tuning {
                layout: Layout::Even(Plan {
                    packing: Packing::Planes,
                    geometry: Geometry::with_half(256),
                }),
                sample_rate: 32,
                rows_per_seed: 64,
                shortcut_spacing: 8,
            },
            Self::Balanced => Tuning {
                layout: Layout::Even(Plan {
                    packing: Packing::Compressed,
                    geometry: Geometry::with_half(1024),
                }),
                sample_rate: 32,
                rows_per_seed: 8192,
                shortcut_spacing: 16,
            },
            Self::Small => Tuning {
                layout: Layout::Pieces(Grain::NORMAL),
                sample_rate: 256,
                rows_per_seed: 32768,
                shortcut_spacing: 32,
            },
        }
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Preset {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL
            .into_iter()
            .find(|preset| preset.name() == name)
            .ok_or_else(|| {
                let known = Self::ALL.map(Self::name).join(", ");
                Error::invalid(format!(
                    "there is no preset '{}'; choose from {known}",
                    Printable::new(name)
                ))
            })
    }
}
