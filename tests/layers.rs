//! Imports run one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::repository;

fn sources(path: &Path) -> Vec<String> {
    match path.read_dir() {
        _ if path.ends_with("tests") || path.ends_with("tests.rs") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read_to_string(path).into_iter().collect(),
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty())
}

/// The first name of every path that begins with `prefix`, outside comments.
fn imports(source: &str, prefix: &str) -> Vec<String> {
    let code: String = source.lines().filter(|line| !line.trim().starts_with("//")).collect();
    let first_names = |rest: &str| -> Vec<String> {
        let paths = rest
            .strip_prefix('{')
            .map_or(vec![rest], |list| list.split('}').next().unwrap().split(',').collect());
        paths.into_iter().filter_map(|path| words(path).next()).map(String::from).collect()
    };
    code.split(prefix).skip(1).flat_map(first_names).collect()
}

/// Checks that `layers` lists every module of a crate, and that none imports a later one.
fn assert_layered(folder: &str, root: &str, layers: &str) {
    let (folder, layers) = (repository(folder), words(layers).collect::<Vec<_>>());
    let root = std::fs::read_to_string(folder.join(root)).unwrap();
    let declared =
        root.lines().filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod "));
    for module in declared.flat_map(words) {
        assert!(layers.contains(&module), "{module} has no layer");
    }
    for (rank, module) in layers.iter().enumerate() {
        let own =
            [sources(&folder.join(module)), sources(&folder.join(format!("{module}.rs")))].concat();
        for name in own.iter().flat_map(|source| imports(source, "crate::")) {
            let mut exports =
                root.split("pub use ").skip(1).map(|it| it.split(';').next().unwrap());
            let home = exports
                .find(|it| words(it).any(|word| word == name))
                .and_then(|it| words(it).next());
            let home = home.unwrap_or(&name);
            assert!(!layers[rank + 1..].contains(&home), "{module} imports {name} from {home}");
        }
    }
}

#[test]
fn no_module_imports_one_above_it() {
    assert_layered(
        "core/src",
        "lib.rs",
        "error flash loud buffer sort lanes random problem kernels problems engine ode chain solver testing",
    );
    assert_layered(
        "core/capi/src",
        "lib.rs",
        "status types pointers weights methods handle weighted solver cut network polynomial discrepancy prepared",
    );
    assert_layered(
        "host/src",
        "lib.rs",
        "error limits sort descent disjoint memory allowance switches tuning number instance generate read recognise \
         landscape presolve run exact technique search solve output cli testing",
    );
}

/// For each module of `folder`, the others that it names through `super`, also by what the folder's
/// own file has taken from them.
fn sibling_imports(folder: &Path, root: &str) -> BTreeMap<String, BTreeSet<String>> {
    let declared = root.lines().filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';'));
    let modules: Vec<_> = declared.filter(|&name| name != "tests").collect();
    let home = |name: &str| {
        let mut uses = root.split("use ").skip(1).map(|it| it.split(';').next().unwrap());
        let from_root = uses.find(|it| words(it).skip(1).any(|word| word == name));
        let candidates = [Some(name), from_root.and_then(|it| words(it).next())];
        candidates.into_iter().flatten().find(|it| modules.contains(it)).map(String::from)
    };
    let imports_of = |module: &str| {
        let files = [folder.join(format!("{module}.rs")), folder.join(module).join("mod.rs")];
        let names =
            files.iter().flat_map(|file| sources(file)).flat_map(|it| imports(&it, "super::"));
        names.filter_map(|name| home(&name)).filter(|other| other != module).collect()
    };
    modules.iter().map(|&module| (module.into(), imports_of(module))).collect()
}

/// Returns how many imports it has checked.
fn assert_no_circles(folder: &Path) -> usize {
    let Ok(root) = std::fs::read_to_string(folder.join("mod.rs")) else { return 0 };
    let mut left = sibling_imports(folder, &root);
    let checked = left.values().map(BTreeSet::len).sum();
    while let Some(free) = left.keys().find(|&it| left[it].iter().all(|it| !left.contains_key(it)))
    {
        left.remove(&free.clone());
    }
    assert!(left.is_empty(), "a circle in {}: {left:?}", folder.display());
    checked
}

#[test]
fn no_two_files_of_a_folder_import_each_other() {
    let (mut folders, mut checked) =
        (["core/src", "host/src", "kernels/src"].map(repository).to_vec(), 0);
    while let Some(folder) = folders.pop() {
        checked += assert_no_circles(&folder);
        let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        folders.extend(entries.filter(|it| it.is_dir() && !it.ends_with("tests")));
    }
    assert!(checked > 200, "{checked}");
}
