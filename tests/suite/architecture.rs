//! The library's modules stand in one order, and each uses only those before it.

mod folders;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use regex::Regex;

/// As in `docs/internals/architecture.md`.
const ORDER: [&str; 20] = [
    "diagnostic",
    "length",
    "limits",
    "parallel",
    "charset",
    "csv",
    "xlsx",
    "rtf",
    "font",
    "glyphs",
    "metafile",
    "options",
    "text",
    "model",
    "layout",
    "plan",
    "edit",
    "verify",
    "render",
    "ops",
];

/// Modules that come earlier, and that a module must not know all the same.
const UNKNOWN_TO: [(&str, &[&str]); 5] = [
    ("metafile", &["rtf"]),
    ("model", &["font"]),
    ("layout", &["model"]),
    ("verify", &["model", "plan", "edit"]),
    ("render", &["rtf", "font", "options", "model", "plan", "edit", "verify"]),
];

/// The module of each name that `lib.rs` exports.
fn exports(library: &str) -> BTreeMap<String, String> {
    let export = Regex::new(r"pub use (\w+)::(?:\w+::)*\{?([\w\s,]+)").unwrap();
    let mut modules = BTreeMap::new();
    for found in export.captures_iter(library) {
        modules.extend(found[2].split(',').map(|name| (name.trim().into(), found[1].into())));
    }
    modules
}

/// The names that some code takes from the crate's root. `depth` is the number of `super`s that
/// lead there.
fn names_from_root(code: &str, depth: usize) -> Vec<String> {
    let code = Regex::new(r"//.*").unwrap().replace_all(code, "");
    let path = format!(r"\b(?:crate::|(?:super::){{{depth}}})(\w+|\{{[^;]*)");
    let inner_path = Regex::new(r"::(\{[^{}]*\}|\w+)").unwrap();
    let mut names = Vec::new();
    for found in Regex::new(&path).unwrap().captures_iter(&code) {
        let firsts = inner_path.replace_all(&found[1], "");
        names.extend(firsts.split(['{', '}', ',']).map(|name| name.trim().to_owned()));
    }
    names.retain(|name| !name.is_empty());
    names
}

#[test]
fn names_are_found_in_every_form_of_path() {
    let code = "use crate::{Error, ops::{a, b}, plan::c}; // crate::edit\n super::super::font::f()";
    assert_eq!(names_from_root(code, 2), ["Error", "ops", "plan", "font"]);
}

#[test]
fn each_module_uses_only_those_before_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let exports = exports(&fs::read_to_string(root.join("lib.rs")).unwrap());
    let rank = |module: &str| ORDER.iter().position(|known| *known == module);
    let (mut uses, mut faults) = (0, Vec::new());
    for entry in walkdir::WalkDir::new(&root).into_iter().map(Result::unwrap) {
        let path = entry.path().strip_prefix(&root).unwrap();
        let Some(first) = path.iter().next().filter(|_| path.extension() == Some("rs".as_ref()))
        else {
            continue;
        };
        let own = first.to_str().unwrap().trim_end_matches(".rs");
        if ["lib", "main", "cli"].contains(&own) {
            continue;
        }
        assert!(rank(own).is_some(), "{own} has no place in the order");
        let code = fs::read_to_string(entry.path()).unwrap();
        let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
        for name in names_from_root(code, depth) {
            let used = exports.get(&name).unwrap_or(&name).as_str();
            // Word lays a DOCX out again, so it is written from the document and not from pages.
            let is_barred = UNKNOWN_TO.iter().any(|(by, all)| *by == own && all.contains(&used))
                && !(path.starts_with("render/docx") && used == "rtf");
            if is_barred || rank(used) > rank(own) {
                faults.push(format!("{} uses {used}", path.display()));
            }
            uses += usize::from(rank(used).is_some());
        }
    }
    assert_eq!(faults, [""; 0]);
    assert!(uses > 300, "only {uses} uses were found");
}
