//! The sample reports and the test support are what the other tests take them for.

use std::fs;

use crate::support::{fixture, fixture_names, fixture_path, reports};

#[test]
fn committed_reports_equal_their_recipes() {
    let recipes = reports::all();
    for (name, report) in &recipes {
        if std::env::var_os("RTFPAGE_WRITE_FIXTURES").is_some() {
            fs::write(fixture_path(name), report.rtf()).unwrap();
        }
        assert!(
            fixture(name) == report.rtf(),
            "{name} differs from its recipe; RTFPAGE_WRITE_FIXTURES=1 rewrites it"
        );
    }
    assert_eq!(fixture_names(), recipes.iter().map(|(name, _)| *name).collect::<Vec<_>>());
}
