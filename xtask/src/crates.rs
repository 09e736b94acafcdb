//! The product's crates, and the layering that `docs/architecture.md` promises.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::cargo;

#[derive(Deserialize)]
pub(crate) struct Manifest {
    pub(crate) package: Package,
    #[serde(default)]
    pub(crate) features: BTreeMap<String, IgnoredAny>,
    dependencies: BTreeMap<String, IgnoredAny>,
}

#[derive(Deserialize)]
pub(crate) struct Package {
    pub(crate) name: String,
}

/// In order of name.
pub(crate) fn manifests() -> Result<Vec<Manifest>> {
    let mut manifests: Vec<Manifest> = Vec::new();
    for directory in fs::read_dir(cargo::root().join("crates"))? {
        let path = directory?.path().join("Cargo.toml");
        let text = fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        manifests.push(toml::from_str(&text)?);
    }
    manifests.sort_by(|a, b| a.package.name.cmp(&b.package.name));
    Ok(manifests)
}

pub(crate) fn check_layers() -> Result<()> {
    let page = fs::read_to_string(cargo::root().join("docs/architecture.md"))?;
    manifests()?
        .iter()
        .try_for_each(|manifest| check_layer(manifest, &page))
}

fn check_layer(manifest: &Manifest, page: &str) -> Result<()> {
    let row = |name: &str| page.find(&format!("\n| `{name}` |"));
    let name = &manifest.package.name;
    let own_row =
        row(name).with_context(|| format!("docs/architecture.md does not list {name}"))?;
    for dependency in manifest.dependencies.keys() {
        ensure!(
            row(dependency).is_none_or(|row| row < own_row),
            "{name} depends on {dependency}, which is below it in docs/architecture.md"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_crates_above_may_be_used() {
        let check = |name: &str, dependency: &str| {
            let manifest = format!("package.name = '{name}'\ndependencies.{dependency} = '1'");
            check_layer(
                &toml::from_str(&manifest).unwrap(),
                "\n| `base` |\n| `front` |",
            )
            .is_ok()
        };
        assert!(check("front", "base") && check("base", "serde"));
        assert!(!check("base", "front") && !check("unlisted", "base"));
    }
}
