//! What the author repeats from page to page. It is kept because `--reflow` removes the repeats.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Outline;
use crate::model::Sign;

#[derive(Clone, Default)]
pub(crate) struct AuthorRepeats {
    /// The text of the lines that stand above or under the table on two pages in a row.
    pub repeated: FxHashSet<String>,
    /// The text of each table's heading rows, by that of the first.
    pub headings: FxHashMap<String, Vec<String>>,
    /// The key columns whose values each page states again, by the names of their table's columns.
    keys: FxHashMap<Vec<String>, Vec<usize>>,
}

impl AuthorRepeats {
    pub(crate) fn has_key(&self, names: &[String], column: usize) -> bool {
        self.keys.get(names).is_some_and(|columns| columns.contains(&column))
    }

    pub(crate) fn note_keys(&mut self, outline: &Outline) {
        let restated =
            outline.evidence().iter().filter(|evidence| evidence.sign == Sign::KeyRestated);
        let columns: Vec<usize> = restated.filter_map(|evidence| evidence.role.column()).collect();
        if !columns.is_empty() {
            self.keys.insert(outline.column_names().to_vec(), columns);
        }
    }
}
