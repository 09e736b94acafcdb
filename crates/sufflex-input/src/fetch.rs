//! Reading short files ahead, on several threads. With many of those, system calls take longer than indexing.

use std::fs::{File, Metadata};
use std::io::Read;
use std::thread;

use crate::walk::Found;

/// How many entries are read ahead together.
pub(crate) const BATCH: usize = 512;
const LONGEST: u64 = 4 << 10;
/// The fewest entries that are worth a thread.
const LEAST_SHARE: usize = 64;

/// A whole file.
pub(crate) struct Fetched {
    pub(crate) metadata: Metadata,
    pub(crate) bytes: Vec<u8>,
}

/// Each entry that is a short file. Any other, or one that fails, is left to be read in its turn.
pub(crate) fn fetch_all(batch: &[Found], threads: usize) -> Vec<Option<Fetched>> {
    let fetch_share = |share: &[Found]| share.iter().map(fetch).collect::<Vec<Option<Fetched>>>();
    let mut shares = batch.chunks(batch.len().div_ceil(threads).max(LEAST_SHARE));
    let own = shares.next().unwrap_or_default();
    let mut fetched = thread::scope(|scope| {
        let others: Vec<_> = shares
            .map(|share| thread::Builder::new().spawn_scoped(scope, move || fetch_share(share)))
            .collect();
        let mut fetched = fetch_share(own);
        fetched.extend(
            others
                .into_iter()
                .map_while(|other| other.ok()?.join().ok())
                .flatten(),
        );
        fetched
    });
    fetched.resize_with(batch.len(), || None);
    fetched
}

fn fetch(found: &Found) -> Option<Fetched> {
    found.file_type.is_file().then_some(())?;
    let mut file = File::open(&found.path).ok()?;
    let metadata = file
        .metadata()
        .ok()
        .filter(|metadata| metadata.is_file() && metadata.len() <= LONGEST)?;
    // Getting the stated length where a byte more was asked for shows the end, with no second call.
    let mut bytes = vec![0; metadata.len() as usize + 1];
    let len = file
        .read(&mut bytes)
        .ok()
        .filter(|&len| len as u64 == metadata.len())?;
    bytes.truncate(len);
    Some(Fetched { metadata, bytes })
}
