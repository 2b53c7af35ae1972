//! Names the row and column of a finding in the report's own words.

use rustc_hash::FxHashMap;

use crate::Diagnostic;
use crate::model::{Passage, PassageRole, Row, Rows};
use crate::ops::check::content::reader::ContentReader;
use crate::ops::check::finding::{Finding, Quoted};
use crate::rtf::document::{is_typed_rule, with_field_names};
use crate::text::{single_spaced, value};

/// Besides its keys, no more leading cells than this name a row, as in "Placebo | Day 7".
const MOST_STUBS: usize = 3;

/// A finding that has not been given its place yet.
pub(super) struct Spot<'a> {
    pub passage: Passage<'a>,
    pub diagnostic: Diagnostic,
    pub text: String,
    pub reason: String,
}

/// For a message.
pub(super) fn place_name(role: PassageRole) -> &'static str {
    match role {
        PassageRole::Title => "a title",
        PassageRole::Heading => "a column header",
        PassageRole::RowName | PassageRole::Data => "a cell",
        PassageRole::Text => "a paragraph or figure",
        PassageRole::Footnote => "a footnote",
    }
}

pub(super) fn report(reader: &mut ContentReader, spots: Vec<Spot>) {
    let output = reader.output;
    let mut rows: FxHashMap<usize, Option<&Row>> =
        spots.iter().map(|spot| (spot.passage.block, None)).collect();
    for row in reader.tables.iter().flat_map(|table| &table.rows) {
        rows.entry(row.block).and_modify(|wanted| *wanted = Some(row));
    }
    let row_name = |block: usize, flawed: usize| {
        let Some((row, segment)) = rows[&block].zip(output.report.segment_at(block)) else {
            // Only the first panel of a wide table is among `rows`.
            return single_spaced(&Rows::of(output.document).text(block, 0)).into_owned();
        };
        let leading = row.cells.iter().take(flawed.min(MOST_STUBS));
        let stubs = leading.take_while(|cell| !value::is_number(cell)).count();
        let is_name = |cell: usize| cell < stubs || segment.names_rows(cell);
        let names = row.cells.iter().enumerate().filter(|(cell, _)| is_name(*cell));
        let names = row.by_line.iter().chain(&row.groups).chain(names.map(|(_, name)| name));
        let names = names.filter(|name| !name.is_empty()).map(|name| single_spaced(name));
        names.collect::<Vec<_>>().join(" / ")
    };
    for Spot { passage, diagnostic, text, reason } in spots {
        let Passage { role, block, cell, in_margin, .. } = passage;
        let (row, column) = match role {
            PassageRole::RowName | PassageRole::Data => {
                // A spanning heading may have a typed rule under it.
                let headings = output.headings_over(block, cell).join(" ");
                let words = headings.split(' ').filter(|word| !is_typed_rule(word));
                (row_name(block, cell), Vec::from_iter(words).join(" "))
            }
            PassageRole::Title => ("Title".into(), String::new()),
            PassageRole::Heading => ("Column header".into(), String::new()),
            PassageRole::Text => ("Text".into(), String::new()),
            PassageRole::Footnote => ("Footnote".into(), String::new()),
        };
        let quoted = Quoted { row, column, text: with_field_names(&single_spaced(&text)), reason };
        if in_margin {
            let diagnostic = diagnostic.on_page(reader.layout.page_of(block) + 1);
            reader.findings.push(Finding { diagnostic, quoted });
        } else {
            reader.at_block(block, diagnostic, quoted);
        }
    }
}
