//! What most outputs say, and which they are.

use std::collections::BTreeMap;

use crate::diagnostic::count;
use crate::ops::check::facts::Facts;

/// A reason names no more outputs than this.
const MOST_NAMED: usize = 3;

/// The value that most outputs have, and their positions. Of values that tie, the greatest.
pub(super) fn commonest<T: Ord>(
    values: impl IntoIterator<Item = (usize, T)>,
) -> Option<(T, Vec<usize>)> {
    let mut having = BTreeMap::<T, Vec<usize>>::new();
    values.into_iter().for_each(|(output, value)| having.entry(value).or_default().push(output));
    having.into_iter().max_by_key(|(_, outputs)| outputs.len())
}

/// Such as "Table 1, Table 2, t_ae.rtf and 9 more outputs".
pub(super) fn named(outputs: &[(&str, &Facts)], some: &[usize]) -> String {
    let names = some.iter().take(MOST_NAMED).map(|at| match outputs[*at] {
        (file, facts) if facts.number.is_empty() => file,
        (_, facts) => &facts.number,
    });
    let names = Vec::from_iter(names).join(", ");
    match some.len().saturating_sub(MOST_NAMED) {
        0 => names,
        more => format!("{names} and {}", count(more, "more output")),
    }
}
