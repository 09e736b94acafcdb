//! The texts on which the best leaf cover falls ever further behind the (1 + ε) partition.

use sufflex_partition::{Booster, Coder, Partitioner};

fn main() -> anyhow::Result<()> {
    println!("| Alphabet | Symbols | Leaf cover | ε = 0.1 | Ratio |\n|---|---|---|---|---|");
    for alphabet in [64, 256, 1024, 4096, 16_384, 65_536] {
        let text = samples::de_bruijn_family(alphabet);
        let booster = Booster::of_symbols(&text)?;
        let cover = booster.leaf_cover(Coder::Arithmetic)?;
        let free = booster.partition(Coder::Arithmetic, &Partitioner::within(0.1)?)?;
        let [cover, free] = [cover, free].map(|cuts| cuts.cost_bits() / text.len() as f64);
        println!(
            "| {alphabet} | {} | {cover:.2} | {free:.2} | {:.2} |",
            text.len(),
            cover / free
        );
    }
    Ok(())
}
