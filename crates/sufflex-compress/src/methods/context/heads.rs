//! The model of each run's byte, which goes down a Huffman tree, a bit at a time.

use super::lengths::Lengths;
use super::mixer::{Chance, EVEN, Rates, Weights};
use super::table;
use crate::code::Tree;
use crate::range::BitCoder;

const RATES: Rates = Rates {
    chances: [0.6, 0.06, 0.025, 0.25, 0.015, 0.04, 0.03, 0.015],
    weights: 0.001,
};

/// The front of a move-to-front list, and how it has been used.
#[derive(Default)]
pub(super) struct Recent {
    pub(super) bytes: [u8; 4],
    /// Two bits for each run: its byte was second in the list, third, fourth, or further back.
    pub(super) ranks: usize,
    /// Their moving mean, times 2,720.
    mean_rank: usize,
}

impl Recent {
    #[inline(always)]
    fn push(&mut self, byte: u8) {
        let [first, second, third, fourth] = self.bytes;
        let rank = (u32::from(byte == second)
            | u32::from(byte == third) << 1
            | u32::from(byte == fourth) << 2
            | 8)
        .trailing_zeros() as usize;
        self.bytes = [
            byte,
            first,
            if rank > 0 { second } else { third },
            if rank > 1 { third } else { fourth },
        ];
        self.ranks = self.ranks << 2 | rank;
        self.mean_rank = self.mean_rank - (self.mean_rank >> 4) + 170 * rank;
    }
}

pub(super) struct Heads {
    tree: Tree,
    pub(super) recent: Recent,
    /// The last bits at each node.
    histories: [u8; 256],
    /// Chances by node: alone, at three speeds, and after each of the last two bytes.
    alone: [[Chance; 3]; 256],
    after_last: Box<[[Chance; 2]; 1 << 16]>,
    after_second: Box<[Chance; 1 << 16]>,
    /// Chances by which way the recent bytes go from here, with the recent runs or with the node's history.
    by_runs: Box<[Chance; 1 << 16]>,
    by_history: Box<[Chance; 1 << 15]>,
    weights: [Weights; 128],
}

impl Heads {
    pub(super) fn new(tree: Tree) -> Self {
        Self {
            tree,
            recent: Recent::default(),
            histories: [0; 256],
            alone: [[EVEN; 3]; 256],
            after_last: table([EVEN; 2]),
            after_second: table(EVEN),
            by_runs: table(EVEN),
            by_history: table(EVEN),
            weights: [Weights::default(); 128],
        }
    }

    #[inline(always)]
    pub(super) fn code(&mut self, coder: &mut impl BitCoder, byte: u8, lengths: &Lengths) -> u8 {
        let Recent {
            bytes,
            ranks,
            mean_rank,
        } = self.recent;
        let mut path = self.tree.paths[usize::from(byte)];
        // The paths of the recent bytes, 16 bits each, and a bit for each that still passes through this node.
        let mut paths = bytes.iter().rev().fold(0, |paths: u64, &byte| {
            paths << 16 | u64::from(self.tree.paths[usize::from(byte)] >> 16)
        });
        let mut passing = 15;
        let [last, second] = [usize::from(bytes[0]) << 8, usize::from(bytes[1]) << 8];
        let runs = (ranks & 15) << 8
            | lengths.last_class_of(bytes[1]).min(3) << 12
            | lengths.last_class_of(bytes[0]).min(3) << 14;
        let level = (mean_rank >> 10) & 7;
        let mut next = self.tree.root;
        while next < Tree::LEAF {
            let node = usize::from(next);
            let ones = ((paths & 0x8000_8000_8000_8000).wrapping_mul(0x0000_2000_4000_8001) >> 60)
                as usize;
            let (ways, history) = (passing << 4 | ones & passing, self.histories[node]);
            let [quick, middling, slow] = &mut self.alone[node];
            let [last_quick, last_slow] = &mut self.after_last[last | node];
            let chances = [
                quick,
                middling,
                slow,
                last_quick,
                last_slow,
                &mut self.after_second[second | node],
                &mut self.by_runs[runs | ways],
                &mut self.by_history
                    [level << 12 | (ways & 3 | ways >> 2 & 12) << 8 | usize::from(history)],
            ];
            let bit =
                self.weights[level << 4 | passing].code(coder, path >> 31 == 1, chances, &RATES);
            self.histories[node] = history << 1 | u8::from(bit);
            passing &= if bit { ones } else { !ones };
            (path, paths) = (path << 1, paths << 1);
            next = self.tree.children[node][usize::from(bit)];
        }
        self.recent.push(next as u8);
        next as u8
    }
}
