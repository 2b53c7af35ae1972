//! Lists the roles from which the plan repeats something, and the pages that lack a repeat.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Plan;
use super::cut::Cut;
use crate::model::{Evidence, Role, Standing};
use crate::rtf::document::Document;
use crate::{Diagnostic, Options};

/// A role from which something was repeated or filled in.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Written {
    /// `titles`, `captions`, `headings`, `labels`, `key`, `notes` or `footnotes`.
    pub role: &'static str,
    /// A key's column, from 1.
    pub column: Option<usize>,
    /// That column's heading, if it has one.
    pub heading: Option<String>,
    /// The lowest standing that the role has anywhere in the file.
    pub standing: Standing,
}

impl Plan<'_> {
    /// The roles that its cuts write from, and a note for each page that lacks a repeat.
    pub(crate) fn roles_written(
        &self,
        document: &Document,
        options: &Options,
    ) -> (Vec<Written>, Vec<Diagnostic>) {
        let mut standings = BTreeMap::new();
        let mut notes = Vec::new();
        for sheet in &self.sheets {
            for (cut, page) in sheet.cuts.iter().zip(sheet.pages.start + 2..) {
                let mut written = Vec::new();
                for (evidence, is_written) in cut.due(document, options) {
                    if is_written {
                        written.push((evidence.role, evidence.standing));
                    } else if evidence.standing < cut.needed {
                        notes.push(left_undone(evidence).on_page(page));
                    }
                }
                let merged =
                    cut.refills.iter().map(|refill| (Role::Key(refill.column), refill.standing));
                for (role, standing) in written.into_iter().chain(merged) {
                    let lowest = standings.entry((role, heading(cut, role))).or_insert(standing);
                    *lowest = standing.min(*lowest);
                }
            }
        }
        let written = standings.into_iter().map(|((role, heading), standing)| Written {
            role: role.name(),
            column: role.column().map(|column| column + 1),
            heading,
            standing,
        });
        (written.collect(), notes)
    }
}

fn heading(cut: &Cut, role: Role) -> Option<String> {
    let name = cut.segment?.outline.column_names().get(role.column()?)?;
    Some(name.clone()).filter(|name| !name.is_empty())
}

fn left_undone(Evidence { role, standing, sign }: Evidence) -> Diagnostic {
    let (undone, remedy) = match role {
        Role::Titles => (
            "not all lines above the table are repeated".into(),
            "If they are titles, give their number with --titles.",
        ),
        Role::Captions => (
            "the table's caption or BY line is not repeated".into(),
            "Start each table on a page of its own, and give the number of its titles with --titles.",
        ),
        Role::Headings => (
            "no column headings are repeated".into(),
            "Give their number with --heading-rows, or 0 if there are none.",
        ),
        Role::Labels => (
            "no group label is repeated".into(),
            "Name the labels' column with --group-by, or give --no-continued.",
        ),
        Role::Key(column) => (
            format!("column {} is not filled in", column + 1),
            "Name the ORDER columns with --key-columns, or give --key-columns none.",
        ),
        Role::Notes | Role::Footnotes => (
            "not all lines under the table are repeated".into(),
            "If they are footnotes, give their number with --footnotes.",
        ),
    };
    match standing {
        Standing::InDoubt => {
            Diagnostic::note("role-in-doubt", format!("{undone}, since {sign}"), remedy)
        }
        _ => {
            let message = format!("{undone}, since that is only inferred and --no-guess is given");
            Diagnostic::note("not-guessed", message, remedy)
        }
    }
}
