//! What each preset stands for.

use sufflex_core::Preset;

use crate::sequence::{Geometry, Grain, Layout, Packing, Plan};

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

impl Tuning {
    pub(crate) fn of(preset: Preset) -> Self {
        match preset {
            Preset::Fast => Self {
                layout: Layout::Even(Plan {
                    packing: Packing::Planes,
                    geometry: Geometry::with_half(256),
                }),
                sample_rate: 32,
                rows_per_seed: 64,
                shortcut_spacing: 8,
            },
            Preset::Small => Self {
                layout: Layout::Pieces(Grain::NORMAL),
                sample_rate: 256,
                rows_per_seed: 32768,
                shortcut_spacing: 32,
            },
            _ => Self {
                layout: Layout::Even(Plan {
                    packing: Packing::Compressed,
                    geometry: Geometry::with_half(1024),
                }),
                sample_rate: 32,
                rows_per_seed: 8192,
                shortcut_spacing: 16,
            },
        }
    }
}
