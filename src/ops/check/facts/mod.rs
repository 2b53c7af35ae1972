//! The little that is kept of each output, to hold it against the others and against the plan.

pub(super) mod claims;

use self::claims::Claims;
use crate::model::{LineAround, Output};

/// What an output says of itself.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Such as "Table 14.3.1". Empty if its titles have none.
    pub number: String,
    /// Its title lines, joined.
    pub title: String,
    pub(super) claims: Claims,
    pub(super) lines: Vec<LineAround>,
}

impl Facts {
    pub(super) fn of(output: Output) -> Self {
        let (number, title) = match output.name() {
            Some(name) => (name.label, name.title),
            None => (String::new(), output.title_without_number()),
        };
        Self { number, title, claims: Claims::of(output), lines: output.lines_around() }
    }
}
