//! The layering that `docs/architecture.md` promises.

use std::fs;
use std::path::Path;

#[test]
fn each_crate_depends_only_on_those_listed_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let listed: Vec<_> = (page.lines())
        .filter_map(|line| line.strip_prefix("| `")?.split('`').next())
        .filter(|name| name.starts_with("sufflex"))
        .collect();
    let row = |name: &str| listed.iter().position(|&listed| listed == name);
    for directory in fs::read_dir(root.join("crates")).unwrap() {
        let manifest = fs::read_to_string(directory.unwrap().path().join("Cargo.toml")).unwrap();
        let manifest: toml::Table = manifest.parse().unwrap();
        let name = manifest["package"]["name"].as_str().unwrap();
        let own_row = row(name).unwrap_or_else(|| panic!("{name} is not listed"));
        for dependency in manifest["dependencies"].as_table().unwrap().keys() {
            let is_above = row(dependency).is_none_or(|row| row < own_row);
            assert!(is_above, "{name} depends on {dependency}");
        }
    }
}
