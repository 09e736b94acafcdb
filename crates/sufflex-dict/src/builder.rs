//! Options for a dictionary in memory.

use sufflex_core::Result;
use sufflex_succinct::PackedInts;

use crate::key_list::KeyList;
use crate::routing::Router;
use crate::storage::Buckets;
use crate::{Dict, Routing, Storage, weights};

/// Options for a [`Dict`]: any storage goes with any routing. The default is that of [`DictPreset::Fast`](crate::DictPreset).
///
/// ```
/// use sufflex_dict::{Dict, Dictionary, Routing, Storage};
///
/// let builder = Dict::builder().storage(Storage::LocalityPreserving(6)).routing(Routing::Patricia);
/// assert_eq!(builder.build(["to", "be", "or", "not", "to", "be"])?.len(), 4);
/// # Ok::<(), sufflex_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct DictBuilder {
    storage: Choice,
    routing: Routing,
}

#[derive(Clone, Copy, Debug)]
enum Choice {
    Fast,
    Small,
    Given(Storage),
}

impl Choice {
    /// A bucket of as many keys as a key has bytes spends about a byte for each on its head. The cap bounds the time of a scan.
    fn storage_for(self, keys: &KeyList) -> Storage {
        let bytes: usize = keys.keys().map(<[u8]>::len).sum();
        let mean_len = bytes.div_ceil(keys.len().max(1));
        match self {
            Self::Fast => Storage::FrontCoded(mean_len.clamp(8, 32)),
            Self::Small => Storage::Compressed((mean_len + mean_len / 2).clamp(12, 32)),
            Self::Given(storage) => storage,
        }
    }
}

impl Default for DictBuilder {
    fn default() -> Self {
        Self {
            storage: Choice::Fast,
            routing: Routing::Interpolation,
        }
    }
}

impl DictBuilder {
    /// The options of [`DictPreset::Small`](crate::DictPreset).
    pub fn small() -> Self {
        Self {
            storage: Choice::Small,
            ..Self::default()
        }
    }

    /// Chooses how keys are kept. The presets size their buckets by the keys' mean length.
    pub fn storage(mut self, storage: Storage) -> Self {
        self.storage = Choice::Given(storage);
        self
    }

    /// Chooses how their bucket is found.
    pub fn routing(mut self, routing: Routing) -> Self {
        self.routing = routing;
        self
    }

    /// Builds from keys in any order. Equal ones become one.
    ///
    /// # Errors
    ///
    /// If the storage's parameter is out of range, or memory runs out.
    pub fn build(&self, keys: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Dict> {
        self.build_sorted(&KeyList::of(keys)?)
    }

    /// The same with a weight for each key. Those of equal keys add up.
    ///
    /// # Errors
    ///
    /// Also if such a sum does not fit.
    pub fn build_weighted<K: AsRef<[u8]>>(
        &self,
        keys: impl IntoIterator<Item = (K, u64)>,
    ) -> Result<Dict> {
        self.build_sorted(&KeyList::weighted(keys)?)
    }

    pub(crate) fn build_sorted(&self, keys: &KeyList) -> Result<Dict> {
        let buckets = Buckets::new(keys, self.storage.storage_for(keys))?;
        let maxima = keys.has_weights.then(|| {
            let mut tree = keys.weights().collect();
            weights::grow_tree(&mut tree);
            PackedInts::new(&tree)
        });
        Ok(Dict {
            router: Router::new(self.routing, &buckets)?,
            buckets,
            maxima: maxima.transpose()?,
        })
    }
}
