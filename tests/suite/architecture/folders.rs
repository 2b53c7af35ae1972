//! No folder of `src` is a pile, and the entries of one do not import each other in circles.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

const MOST_ENTRIES: usize = 14;

/// The names of a module, from the crate's root.
type Module = Vec<String>;

/// The code of each module, without comments and unit tests.
fn modules() -> BTreeMap<Module, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let comment = Regex::new(r"//.*").unwrap();
    let mut modules = BTreeMap::new();
    for entry in walkdir::WalkDir::new(&root).into_iter().map(Result::unwrap) {
        let path = entry.path().strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
        if let Some(path) = path.strip_suffix(".rs").filter(|path| *path != "main") {
            let names = path.split('/').filter(|name| !["mod", "lib"].contains(name));
            let code = std::fs::read_to_string(entry.path()).unwrap();
            let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
            modules.insert(names.map(String::from).collect(), comment.replace_all(code, "").into());
        }
    }
    modules
}

/// Each path in a tree such as `a::{b, c::{d, e}}`.
fn paths(tree: &str) -> Vec<Vec<String>> {
    let (mut all, mut path, mut starts) = (Vec::new(), Vec::<String>::new(), vec![0]);
    static TOKENS: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"as \w+|[\w*]+|[{},]").unwrap());
    for token in TOKENS.find_iter(tree).map(|token| token.as_str()).chain([","]) {
        match token {
            "{" => starts.push(path.len()),
            "," | "}" => {
                all.extend((path.len() > starts[starts.len() - 1]).then(|| path.clone()));
                starts.truncate(starts.len() - usize::from(token == "}"));
                path.truncate(starts[starts.len() - 1]);
            }
            name if !name.starts_with("as ") => path.push(name.into()),
            _ => {}
        }
    }
    all
}

/// For each module, the paths that it imports or spells out.
fn imports(modules: &BTreeMap<Module, String>) -> BTreeMap<&Module, Vec<Vec<String>>> {
    let tree =
        Regex::new(r"(?m)^\s*(?:pub\S* )?use ([^;]*);|\b((?:super|crate)(?:::\w+)+)").unwrap();
    let of = |code: &str| {
        let trees = tree.captures_iter(code).map(|found| found.extract::<1>().1[0]);
        trees.flat_map(paths).collect()
    };
    modules.iter().map(|(module, code)| (module, of(code))).collect()
}

/// The module that defines what `path` names in module `from`, past any re-exports.
fn home(
    modules: &BTreeMap<Module, String>,
    imports: &BTreeMap<&Module, Vec<Vec<String>>>,
    from: &Module,
    path: &[String],
) -> Module {
    let mut at = from.clone();
    for (index, name) in path.iter().enumerate() {
        let child = [&at[..], std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => at.clear(),
            "super" => drop(at.pop()),
            "self" | "*" => {}
            _ if modules.contains_key(&child) => at = child,
            _ if index == 0 => break,
            _ => {
                let defines = |glob: &Vec<String>| {
                    let code = &modules[&home(modules, imports, &at, glob)];
                    let kinds = ["struct", "enum", "const", "fn", "type"];
                    kinds.iter().any(|kind| code.contains(&format!("{kind} {name}")))
                };
                let is_it = |export: &&Vec<String>| match export[export.len() - 1].as_str() {
                    "*" => defines(export),
                    last => last == name,
                };
                let export = imports[&at].iter().find(is_it);
                return export.map_or(at.clone(), |export| home(modules, imports, &at, export));
            }
        }
    }
    at
}

#[test]
fn a_tree_of_imports_gives_each_path() {
    let found = paths("a::{b, c::{d as x, e,}, f}").into_iter().map(|path| path.join("::"));
    assert_eq!(Vec::from_iter(found), ["a::b", "a::c::d", "a::c::e", "a::f"]);
}

#[test]
fn no_folder_is_a_pile() {
    let mut entries = BTreeMap::<_, usize>::new();
    for module in modules().into_keys().filter(|module| module.len() > 1) {
        *entries.entry(module[..module.len() - 1].join("/")).or_default() += 1;
    }
    entries.retain(|_, count| *count > MOST_ENTRIES);
    assert_eq!(entries, BTreeMap::new());
}

/// A file may use what its folder's `mod.rs` defines, and that may use the file.
#[test]
fn the_entries_of_a_folder_import_each_other_in_no_circle() {
    let modules = modules();
    let imports = imports(&modules);
    let mut uses = BTreeSet::new();
    for (from, paths) in &imports {
        for to in paths.iter().map(|path| home(&modules, &imports, from, path)) {
            let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
            if (1..from.len().min(to.len())).contains(&shared) {
                uses.insert((from[..=shared].join("/"), to[..=shared].join("/")));
            }
        }
    }
    assert!(uses.len() > 300, "only {} uses were found", uses.len());
    // A use that is in no circle has an end that nothing leads to, or that leads nowhere.
    loop {
        let (users, used): (BTreeSet<_>, BTreeSet<_>) = uses.iter().cloned().unzip();
        let before = uses.len();
        uses.retain(|(from, to)| used.contains(from) && users.contains(to));
        if uses.len() == before {
            break;
        }
    }
    assert_eq!(uses, BTreeSet::new());
}
