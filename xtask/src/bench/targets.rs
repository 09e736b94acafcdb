//! What Sufflex is asked to reach.

use super::archive::{ARCHIVE, BZIP2, GZIP, RIPGREP};
use super::compression::{self, Packer};
use super::contestants::*;
use super::figures::Figures;
use super::figures::Metric::{self, *};
use super::growth;
use super::search::{self, Query};
use super::smallest::SMALL_ARCHIVE;
use super::tables::SMALL_CSA;
use Bound::{AtMost, Faster, Limit};

pub(super) const TEXTS: &[&str] = &["english", "sources", "dna"];
pub(super) const LINUX: &[&str] = &["linux"];
pub(super) const ENGLISH_AND_SOURCES: &[&str] = &["english", "sources"];
pub(super) const MIXED: &[&str] = &["mixed"];
pub(super) const MIXED_AND_LONG: &[&str] = &["mixed", "sources"];
pub(super) const ENGLISH: &[&str] = &["english"];
pub(super) const ENGLISH_AND_DNA: &[&str] = &["english", "dna"];
pub(super) const LISTS: &[&str] = &["words", "paths"];
pub(super) const AS_BITS: &[&str] = &["random-bits", "sources"];
pub(super) const OF_THE_PAPER: &[&str] =
    &["book1", "bible.txt", "ecoli", "world192.txt", "random.txt"];

/// What one of our contestants must reach against one peer.
pub(super) struct Contest {
    pub(super) ours: &'static str,
    pub(super) peer: &'static str,
    /// Where the targets hold. Elsewhere a ratio is printed without a verdict.
    pub(super) corpora: &'static [&'static str],
    pub(super) targets: &'static [Bound],
}

#[derive(Clone, Copy)]
pub(super) enum Bound {
    /// Ours over the peer's is at most this.
    AtMost(Metric, f64),
    /// The peer's over ours is at least this.
    Faster(Metric, f64),
    /// Ours is at most this, in the metric's own unit.
    Limit(Metric, f64),
}

const BUILD_TARGETS: &[Bound] = &[AtMost(Build, 2.0), Limit(BuildMemory, 6.5)];

const NO_FLAGS_TARGETS: &[Bound] = &[
    AtMost(Count, 1.1),
    AtMost(CountBatch, 1.1),
    AtMost(Locate, 1.1),
    AtMost(Extract, 1.1),
    AtMost(Build, 1.1),
];

const CSA_TARGETS: &[Bound] = &[
    AtMost(Size, 1.0),
    Faster(CountBatch, 3.0),
    Faster(Locate, 3.0),
    Faster(Extract, 3.0),
];

const fn grep(query: &Query, targets: &'static [Bound]) -> Contest {
    on_linux(query.ours, query.theirs, targets)
}

const fn packers(
    ours: &Packer,
    peer: &'static str,
    corpora: &'static [&'static str],
    targets: &'static [Bound],
) -> Contest {
    Contest {
        ours: ours.name,
        peer,
        corpora,
        targets,
    }
}

const BOOST_TARGETS: &[Bound] = &[AtMost(Bytes, 0.92), Faster(Decompress, 4.0)];

const fn bits_against(peer: &Contestant) -> Contest {
    Contest {
        ours: BIT_VECTOR.name,
        peer: peer.name,
        corpora: AS_BITS,
        targets: &[
            AtMost(Rank, 1.1),
            AtMost(Select, 1.1),
            Faster(RankBatch, 3.0),
            Faster(SelectBatch, 3.0),
        ],
    }
}

const fn wavelet_against(peer: &Contestant) -> Contest {
    Contest {
        ours: WAVELET_TREE.name,
        peer: peer.name,
        corpora: ENGLISH,
        targets: &[Faster(RankBatch, 2.0)],
    }
}

const fn small_csa_on(corpora: &'static [&'static str], targets: &'static [Bound]) -> Contest {
    Contest {
        ours: SMALL_CSA,
        peer: "",
        corpora,
        targets,
    }
}

const fn small_tree_on(corpora: &'static [&'static str], targets: &'static [Bound]) -> Contest {
    Contest {
        ours: SMALL_TREE.name,
        ..small_csa_on(corpora, targets)
    }
}

const fn on_english(ours: &Contestant, peer: &Contestant, targets: &'static [Bound]) -> Contest {
    Contest {
        ours: ours.name,
        peer: peer.name,
        corpora: ENGLISH,
        targets,
    }
}

const fn on_linux(ours: &'static str, peer: &'static str, targets: &'static [Bound]) -> Contest {
    Contest {
        ours,
        peer,
        corpora: LINUX,
        targets,
    }
}

/// In MB.
const GIBIBYTE: Bound = Limit(PeakResident, 1073.7);
const MANY_DOCUMENTS: &[Bound] = &[AtMost(Time, 2.0), AtMost(CountProcess, 2.0)];

pub(super) const CONTESTS: &[Contest] = &[
    Contest {
        ours: BALANCED.name,
        peer: SDSL_RRR.name,
        corpora: TEXTS,
        targets: &[
            AtMost(Size, 1.1),
            Faster(CountBatch, 10.0),
            Faster(Locate, 10.0),
            Faster(Extract, 10.0),
            Faster(Count, 4.0),
        ],
    },
    // The project's goal, beyond those targets.
    Contest {
        ours: BALANCED.name,
        peer: SDSL_RRR.name,
        corpora: TEXTS,
        targets: &[
            AtMost(Size, 1.0),
            Faster(CountBatch, 20.0),
            Faster(Locate, 20.0),
            Faster(Extract, 20.0),
        ],
    },
    Contest {
        ours: FAST.name,
        peer: GENEDEX_FASTEST.name,
        corpora: &["dna"],
        targets: &[
            Faster(CountBatch, 2.0),
            Faster(Locate, 5.0),
            AtMost(Size, 0.5),
        ],
    },
    // The fastest setting's lookup table can dwarf the text, which would make its size easy to beat.
    Contest {
        ours: FAST.name,
        peer: GENEDEX_FLAT.name,
        corpora: &["dna"],
        targets: &[AtMost(Size, 0.5)],
    },
    Contest {
        ours: FAST.name,
        peer: GENEDEX_CONDENSED.name,
        corpora: &["english", "sources"],
        targets: &[
            Faster(CountBatch, 1.5),
            Faster(Locate, 4.0),
            AtMost(Size, 0.5),
        ],
    },
    Contest {
        ours: FAST.name,
        peer: LIBSAIS.name,
        corpora: TEXTS,
        targets: BUILD_TARGETS,
    },
    Contest {
        ours: BALANCED.name,
        peer: LIBSAIS.name,
        corpora: TEXTS,
        targets: BUILD_TARGETS,
    },
    Contest {
        ours: ARCHIVE,
        peer: GZIP,
        corpora: LINUX,
        targets: &[AtMost(Build, 1.5)],
    },
    Contest {
        ours: ARCHIVE,
        peer: BZIP2,
        corpora: LINUX,
        targets: &[Faster(Restore, 3.0)],
    },
    Contest {
        ours: ARCHIVE,
        peer: RIPGREP,
        corpora: LINUX,
        targets: &[Faster(CountProcess, 100.0), Limit(Heap, 32.0)],
    },
    Contest {
        ours: FAST.name,
        peer: FAST_NATIVE.name,
        corpora: TEXTS,
        targets: NO_FLAGS_TARGETS,
    },
    Contest {
        ours: BALANCED.name,
        peer: BALANCED_NATIVE.name,
        corpora: TEXTS,
        targets: NO_FLAGS_TARGETS,
    },
    Contest {
        ours: SMALL.name,
        peer: SDSL_RRR.name,
        corpora: TEXTS,
        targets: &[Faster(CountBatch, 4.0), Faster(Extract, 4.0)],
    },
    Contest {
        ours: SMALL_ARCHIVE,
        peer: GZIP,
        corpora: TEXTS,
        targets: &[AtMost(Size, 1.0)],
    },
    Contest {
        ours: SHORT_CUT_WITHIN.name,
        peer: SHORT_LIBSAIS.name,
        corpora: MIXED_AND_LONG,
        targets: &[AtMost(Time, 30.0)],
    },
    Contest {
        ours: CUT_WITHIN.name,
        peer: SHORT_CUT_WITHIN.name,
        corpora: &["sources"],
        targets: &[AtMost(Time, 13.0)],
    },
    Contest {
        ours: CUT_FAST.name,
        peer: LIBSAIS.name,
        corpora: MIXED,
        targets: &[AtMost(Time, 1.0)],
    },
    Contest {
        ours: CUT_FAST.name,
        peer: CUT_WITHIN.name,
        corpora: MIXED,
        targets: &[AtMost(Cost, 1.01)],
    },
    Contest {
        ours: CUT_FAST.name,
        peer: CUT_FIXED.name,
        corpora: MIXED,
        targets: &[AtMost(Cost, 1.0)],
    },
    Contest {
        ours: CUT_FAST.name,
        peer: CUT_HALVES.name,
        corpora: MIXED,
        targets: &[AtMost(Cost, 1.0)],
    },
    Contest {
        ours: CUT_FAST.name,
        peer: CUT_SPLITS.name,
        corpora: MIXED,
        targets: &[AtMost(Cost, 1.0)],
    },
    Contest {
        ours: CSA.name,
        peer: SDSL_RRR.name,
        corpora: ENGLISH,
        targets: CSA_TARGETS,
    },
    Contest {
        ours: SADAKANE.name,
        peer: SDSL_SADA.name,
        corpora: ENGLISH_AND_DNA,
        targets: CSA_TARGETS,
    },
    small_csa_on(&["book1"], &[Limit(Bits, 2.946)]),
    small_csa_on(&["bible.txt"], &[Limit(Bits, 1.841)]),
    small_csa_on(&["ecoli"], &[Limit(Bits, 2.391)]),
    small_csa_on(&["world192.txt"], &[Limit(Bits, 1.747)]),
    Contest {
        ours: LZ.name,
        peer: "",
        corpora: ENGLISH,
        targets: &[Limit(Size, 1.5)],
    },
    Contest {
        ours: LZ.name,
        peer: "",
        corpora: &["dna"],
        targets: &[Limit(Size, 1.3)],
    },
    Contest {
        ours: LZ.name,
        peer: SDSL_SADA_ALIKE.name,
        corpora: ENGLISH_AND_DNA,
        targets: &[Faster(Locate, 9.0), Faster(Lines, 3.0)],
    },
    Contest {
        ours: LZ.name,
        peer: BALANCED.name,
        corpora: ENGLISH_AND_DNA,
        targets: &[AtMost(Build, 1.0), Limit(BuildMemory, 4.0)],
    },
    Contest {
        ours: LZ77.name,
        peer: LIBSAIS.name,
        corpora: TEXTS,
        targets: &[AtMost(Build, 1.6), Limit(BuildMemory, 9.5)],
    },
    Contest {
        ours: LZ.name,
        peer: SDSL_DENSE_ALIKE.name,
        corpora: ENGLISH_AND_DNA,
        targets: &[Faster(Locate, 9.0), Faster(Lines, 3.0)],
    },
    Contest {
        ours: EXTERNAL.name,
        peer: LIBSAIS.name,
        corpora: &["sources"],
        // The budget and a tenth, in MB.
        targets: &[AtMost(Build, 25.0), Limit(PeakResident, 73.8)],
    },
    on_english(&SKEW, &LIBSAIS, &[AtMost(Build, 5.0)]),
    on_english(&LCP, &LIBSAIS, &[AtMost(Build, 1.0)]),
    on_english(&KASAI, &LIBSAIS, &[AtMost(Build, 1.0)]),
    on_english(&SA, &SUFFIX_CRATE, &[Faster(CountBatch, 3.0)]),
    on_english(
        &TREE,
        &SDSL_TREE,
        &[AtMost(Size, 0.7), AtMost(AllFour, 1.0)],
    ),
    small_tree_on(&["book1"], &[Limit(Bits, 2.98)]),
    small_tree_on(&["bible.txt"], &[Limit(Bits, 2.21)]),
    small_tree_on(&["world192.txt"], &[Limit(Bits, 2.8)]),
    small_tree_on(&["ecoli"], &[Limit(Bits, 2.54)]),
    on_linux(
        growth::BOUNDED,
        growth::UNBOUNDED,
        &[GIBIBYTE, AtMost(Time, 1.5)],
    ),
    on_linux(
        growth::TENFOLD,
        growth::BOUNDED,
        &[GIBIBYTE, AtMost(Time, 11.0)],
    ),
    on_linux(growth::MANY_IN_TAR, growth::ONE_DOCUMENT, MANY_DOCUMENTS),
    on_linux(growth::MANY_FILES, growth::ONE_DOCUMENT, MANY_DOCUMENTS),
    on_linux(growth::READS, growth::READS_SEARCH, &[AtMost(Time, 2.0)]),
    on_linux(growth::MERGE, growth::COPY, &[AtMost(Time, 2.0)]),
    grep(&search::RARE, &[Faster(Time, 50.0)]),
    grep(&search::RARE_IN_COPY, &[Faster(Time, 50.0)]),
    grep(&search::TRIGRAMS, &[Faster(Time, 1.0)]),
    grep(&search::CASELESS, &[Faster(Time, 20.0)]),
    grep(&search::REGEX, &[Faster(Time, 20.0)]),
    grep(&search::REGEX_IN_COPY, &[Faster(Time, 20.0)]),
    grep(&search::FREQUENT, &[Faster(Time, 2.0)]),
    grep(&search::ANY, &[Faster(Time, 50.0)]),
    grep(&search::NO_LITERAL, &[AtMost(Time, 1.3)]),
    grep(&search::MOST_LINES, &[AtMost(Time, 1.3)]),
    on_linux(
        search::NEAR_READS,
        search::EXACT_READS,
        &[AtMost(Time, 30.0)],
    ),
    Contest {
        ours: DICT_FAST.name,
        peer: FST.name,
        corpora: LISTS,
        targets: &[AtMost(Size, 1.15), Faster(Lookup, 1.5), Faster(List, 2.0)],
    },
    Contest {
        ours: DICT_SMALL.name,
        peer: MARISA.name,
        corpora: LISTS,
        targets: &[AtMost(Size, 1.0), AtMost(Lookup, 1.0)],
    },
    Contest {
        ours: DICT_STREAM.name,
        peer: "",
        corpora: LISTS,
        targets: &[Limit(PageReads, 8.0), Limit(PeakResident, 64.0)],
    },
    packers(
        &compression::CONTEXT,
        compression::BZIP3.name,
        ENGLISH_AND_SOURCES,
        &[
            AtMost(Bytes, 1.0),
            AtMost(Compress, 1.0),
            Faster(Decompress, 2.0),
        ],
    ),
    packers(
        &compression::CONTEXT,
        compression::BEST_BZIP3,
        MIXED,
        &[AtMost(Bytes, 0.98)],
    ),
    packers(
        &compression::BOOST,
        compression::BZIP2.name,
        ENGLISH_AND_SOURCES,
        BOOST_TARGETS,
    ),
    packers(
        &compression::SMALL_BOOST,
        compression::BZIP2.name,
        ENGLISH_AND_SOURCES,
        BOOST_TARGETS,
    ),
    packers(&compression::WAVELET, "", &["book1"], &[Limit(Bits, 2.619)]),
    packers(
        &compression::WAVELET,
        "",
        &["bible.txt"],
        &[Limit(Bits, 1.631)],
    ),
    packers(
        &compression::WAVELET,
        "",
        &["world192.txt"],
        &[Limit(Bits, 1.519)],
    ),
    packers(&compression::WAVELET, "", &["ecoli"], &[Limit(Bits, 2.181)]),
    packers(
        &compression::TWO_THREADS,
        compression::ONE_THREAD.name,
        &["sources"],
        &[Faster(Compress, 1.7), Faster(Decompress, 1.7)],
    ),
    bits_against(&SUX_SMALL),
    bits_against(&SUX_ADAPT),
    wavelet_against(&QWT),
    wavelet_against(&QWT_PREFETCH),
    wavelet_against(&HQWT),
    wavelet_against(&HQWT_PREFETCH),
];

impl Contest {
    /// The ratio or figure that `bound` is about, if it was measured.
    pub(super) fn outcome(&self, bound: Bound, figures: &Figures) -> Option<f64> {
        let ours = figures.row(self.ours)?;
        match bound {
            AtMost(metric, _) => ours.ratio(figures.row(self.peer)?, metric),
            Faster(metric, _) => figures.row(self.peer)?.ratio(ours, metric),
            Limit(metric, _) => ours.median(metric),
        }
    }
}

impl Bound {
    pub(super) fn is_met_by(self, outcome: f64) -> bool {
        match self {
            AtMost(_, most) | Limit(_, most) => outcome <= most,
            Faster(_, least) => outcome >= least,
        }
    }
}
