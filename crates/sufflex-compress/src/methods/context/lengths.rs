//! The model of each run's length, which climbs a ladder of ranges, a bit for each rung.

use super::heads::Recent;
use super::mixer::{Chance, EVEN, Rates, Weights};
use super::table;
use crate::range::{BitCoder, HALF};

const RATES: Rates = Rates {
    chances: [0.12, 0.015, 0.12, 0.015, 0.04, 0.02, 0.015, 0.015],
    weights: 0.001,
};

const RUNGS: usize = 16;
/// The least length on each rung. All but the last have a power of two of lengths.
const LEAST: [u32; RUNGS] = [1, 2, 3, 4, 5, 7, 9, 13, 17, 25, 33, 65, 129, 257, 513, 1025];
/// What contexts remember of a rung, in three bits.
const CLASSES: [usize; RUNGS] = [0, 1, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 7, 7, 7];

type Ladder<T = Chance> = [T; RUNGS];

pub(super) struct Lengths {
    /// The classes of the last runs: of any byte, and of each.
    classes: usize,
    own_classes: [u16; 256],
    /// Their moving mean, times 560.
    mean_class: usize,
    /// The number of runs so far, and what it was at each byte's last.
    now: u32,
    seen: [u32; 256],
    by_byte: Box<[Ladder<[Chance; 2]>; 256]>,
    by_rank: [Ladder<[Chance; 2]>; 4],
    by_own_classes: Box<[Ladder; 1 << 12]>,
    by_classes: Box<[Ladder; 1 << 11]>,
    by_ranks: Box<[Ladder; 1 << 12]>,
    by_pair: Box<[Ladder; 1 << 16]>,
    upper_half: Ladder<u16>,
    weights: [Ladder<Weights>; 8],
}

impl Lengths {
    pub(super) fn new() -> Self {
        Self {
            classes: 0,
            own_classes: [0; 256],
            mean_class: 0,
            now: 0,
            seen: [0; 256],
            by_byte: table([[EVEN; 2]; RUNGS]),
            by_rank: [[[EVEN; 2]; RUNGS]; 4],
            by_own_classes: table([EVEN; RUNGS]),
            by_classes: table([EVEN; RUNGS]),
            by_ranks: table([EVEN; RUNGS]),
            by_pair: table([EVEN; RUNGS]),
            upper_half: [HALF; RUNGS],
            weights: [[Weights::default(); RUNGS]; 8],
        }
    }

    #[inline(always)]
    pub(super) fn last_class_of(&self, byte: u8) -> usize {
        usize::from(self.own_classes[usize::from(byte)] & 7)
    }

    /// The run's byte is the first of `recent`. The result is at least 1.
    #[inline(always)]
    pub(super) fn code(&mut self, coder: &mut impl BitCoder, len: u32, recent: &Recent) -> u32 {
        let (byte, rank) = (usize::from(recent.bytes[0]), recent.ranks & 3);
        self.now += 1;
        let age = (self.now - std::mem::replace(&mut self.seen[byte], self.now))
            .clamp(2, 256)
            .ilog2() as usize
            - 1;
        let own = usize::from(self.own_classes[byte]);
        let by_own_classes = &mut self.by_own_classes[age << 9 | own & 511];
        let by_classes = &mut self.by_classes[rank << 9 | self.classes & 511];
        let by_ranks = &mut self.by_ranks
            [(own & 7).min(3) << 10 | (self.mean_class >> 8 & 15) << 6 | recent.ranks & 63];
        let by_pair = &mut self.by_pair[byte << 8 | usize::from(recent.bytes[1])];
        let mut rung = 0;
        while rung < RUNGS - 1 {
            let [byte_quick, byte_slow] = &mut self.by_byte[byte][rung];
            let [rank_quick, rank_slow] = &mut self.by_rank[rank][rung];
            let chances = [
                byte_quick,
                byte_slow,
                rank_quick,
                rank_slow,
                &mut by_own_classes[rung],
                &mut by_classes[rung],
                &mut by_ranks[rung],
                &mut by_pair[rung],
            ];
            if !self.weights[age][rung].code(coder, len >= LEAST[rung + 1], chances, &RATES) {
                break;
            }
            rung += 1;
        }
        let class = CLASSES[rung];
        self.own_classes[byte] = (own << 3 | class) as u16;
        self.classes = self.classes << 3 | class;
        self.mean_class = self.mean_class - (self.mean_class >> 3) + 70 * class;
        LEAST[rung].saturating_add(self.code_within(coder, len.wrapping_sub(LEAST[rung]), rung))
    }

    #[inline(always)]
    fn code_within(&mut self, coder: &mut impl BitCoder, rest: u32, rung: usize) -> u32 {
        match LEAST.get(rung + 1).map(|next| next - LEAST[rung]) {
            Some(1) => 0,
            Some(lengths) => {
                let half = lengths / 2;
                let is_upper = coder.learned(rest >= half, &mut self.upper_half[rung], 7);
                u32::from(is_upper) * half
                    + if half > 1 {
                        coder.raw(rest & (half - 1), half.ilog2())
                    } else {
                        0
                    }
            }
            None => coder.number(rest.wrapping_add(1)) - 1,
        }
    }
}
