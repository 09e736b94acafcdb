//! Drives libsais alone: a 32-bit suffix array on one thread, the floor under building an index.

use anyhow::{Result, ensure};
use bench_driver::{Invocation, Mode, report_build};
use libsais::SuffixArrayConstruction;

fn main() -> Result<()> {
    let invocation = Invocation::from_args()?;
    ensure!(invocation.mode == Mode::Build, "libsais answers no queries");
    let text = invocation.read_text()?;
    let sort = || {
        let construction = SuffixArrayConstruction::for_text(&text).in_owned_buffer32();
        Ok(construction.single_threaded().run()?.into_vec())
    };
    report_build(sort, |_| Ok(()))
}
