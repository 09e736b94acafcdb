//! Each structure answers as a plain vector does, after a trip through its stored form.

use quickcheck::{Gen, QuickCheck, Testable};
use sufflex_core::cpu::Tier;
use sufflex_store::{Container, Parts, Stored};
use sufflex_succinct::{BitVector, EliasFano, EliasFanoBuilder, PackedInts, Permutation};

fn check(property: impl Testable) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(300, 3))
        .tests(200)
        .quickcheck(property);
}

fn bytes_of(value: &impl Stored) -> Vec<u8> {
    let mut bytes = Vec::new();
    Parts::of(value).write_to(&mut bytes).unwrap();
    bytes
}

fn reopened<T: Stored>(value: &T) -> T {
    Container::from_bytes(&bytes_of(value))
        .unwrap()
        .load()
        .unwrap()
}

#[test]
fn packed_integers_of_every_width_come_back() {
    fn property(values: Vec<u64>, shift: u8) {
        let values: Vec<u64> = values
            .iter()
            .map(|v| v.checked_shr(u32::from(shift % 65)).unwrap_or(0))
            .collect();
        let packed = reopened(&PackedInts::new(&values).unwrap());
        for index in 0..values.len() + 2 {
            assert_eq!(packed.get(index), values.get(index).copied());
        }
    }
    check(property as fn(_, _));
}

fn assert_ranks(bits: Vec<bool>) {
    let vector = reopened(&bits.iter().copied().collect::<BitVector>());
    let mut ones = 0;
    for position in 0..bits.len() + 2 {
        assert_eq!(vector.rank(position), ones);
        assert_eq!(vector.get(position), bits.get(position).copied());
        ones += usize::from(bits.get(position) == Some(&true));
    }
}

#[test]
fn rank_counts_the_ones_before() {
    check(assert_ranks as fn(_));
    for border in [1, 64, 512, 65_536, 131_072] {
        for len in border - 1..=border + 1 {
            assert_ranks(vec![true; len]);
            assert_ranks((0..len).map(|i| i % 3 == 0).collect());
        }
    }
}

fn assert_set(values: &[usize], universe: usize) {
    let mut set = reopened(&EliasFano::new(values, universe).unwrap());
    let mut probes: Vec<usize> = values
        .iter()
        .flat_map(|&v| [v.wrapping_sub(1), v, v + 1])
        .collect();
    probes.extend([0, universe, universe / 2, usize::MAX]);
    for tier in Tier::available() {
        set.set_tier(tier);
        for index in 0..values.len() + 2 {
            assert_eq!(set.get(index), values.get(index).copied());
        }
        let mut positions = vec![None; probes.len()];
        set.position_many(&probes, &mut positions);
        for (probe, position) in probes.iter().zip(positions) {
            assert_eq!(position, values.binary_search(probe).ok(), "{probe}");
        }
    }
}

#[test]
fn a_set_finds_its_values_however_they_cluster() {
    fn property(gaps: Vec<u8>, scale: u8, tail: u32) {
        let mut next = 0;
        let mut values = Vec::new();
        for gap in gaps {
            next += if gap < 240 {
                usize::from(gap % 3)
            } else {
                usize::from(gap) << (scale % 40)
            };
            values.push(next);
            next += 1;
        }
        assert_set(&values, next);
        assert_set(&values, next + tail as usize);
    }
    check(property as fn(_, _, _));
    for step in [1, 2, 31, 32, 5000] {
        assert_set(&(0..200_000).step_by(step).collect::<Vec<_>>(), 200_000);
    }
    assert_set(&(70_000..140_000).collect::<Vec<_>>(), 2_240_000);
}

#[test]
fn a_set_refuses_values_that_do_not_fit() {
    for values in [&[1, 1][..], &[2, 1], &[5], &[0, 1, 2, 3, 4, 5]] {
        assert!(EliasFano::new(values, 5).is_err());
    }
    assert!(EliasFanoBuilder::new(1, 5).unwrap().build().is_err());
}

#[test]
fn a_permutation_inverts_at_any_spacing() {
    fn property(keys: Vec<u16>, spacing: u8) {
        let mut values: Vec<u64> = (0..keys.len() as u64).collect();
        values.sort_by_key(|&value| keys[value as usize]);
        let packed = PackedInts::new(&values).unwrap();
        let mut permutation =
            reopened(&Permutation::new(packed, usize::from(spacing % 20) + 1).unwrap());
        let probes: Vec<usize> = (0..values.len() + 2).collect();
        for tier in Tier::available() {
            permutation.set_tier(tier);
            let mut positions = vec![None; probes.len()];
            permutation.position_many(&probes, &mut positions);
            for (probe, position) in positions.into_iter().enumerate() {
                assert_eq!(
                    position,
                    values.iter().position(|&value| value == probe as u64)
                );
            }
        }
    }
    check(property as fn(_, _));
    for values in [&[0, 0][..], &[1, 1], &[2, 0], &[1, 2, 1]] {
        assert!(Permutation::new(PackedInts::new(values).unwrap(), 2).is_err());
    }
}

#[test]
fn damage_gives_answers_in_range_or_none() {
    let values: Vec<usize> = (0..300).map(|i| i * i / 7 + i).collect();
    let set = bytes_of(&EliasFano::new(&values, 14_000).unwrap());
    let cycle: Vec<u64> = (0..300).map(|i| (i + 7) % 300).collect();
    let permutation = bytes_of(&Permutation::new(PackedInts::new(&cycle).unwrap(), 4).unwrap());
    for bytes in [set, permutation] {
        for at in 0..bytes.len() {
            let mut damaged = bytes.clone();
            damaged[at] ^= 0xff;
            let Ok(container) = Container::from_bytes(&damaged) else {
                continue;
            };
            if let Ok(set) = container.load::<EliasFano>() {
                assert!(
                    (0..300)
                        .filter_map(|index| set.get(index))
                        .all(|value| value < 14_000)
                );
                assert!(
                    values
                        .iter()
                        .filter_map(|&value| set.position(value))
                        .all(|index| index < 300)
                );
            }
            if let Ok(permutation) = container.load::<Permutation>() {
                assert!(
                    (0..300)
                        .filter_map(|value| permutation.position(value))
                        .all(|index| index < 300)
                );
            }
        }
    }
}
