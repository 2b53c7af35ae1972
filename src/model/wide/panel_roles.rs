//! Carries a report's roles over to the panels that `--split-columns` makes.
//!
//! Finding them afresh would go wrong: a column of data with gaps may come to stand beside the
//! keys, and a row with nothing in one panel's columns looks like a label there.

use std::ops::Range;
use std::sync::Arc;

use super::column_split::Division;
use super::panel_grid::PanelColumns;
use crate::model::report::outline::{Group, Outline, PanelOutline, RowRole, RowRoles};
use crate::model::report::table::{Address, LogicalTable};
use crate::model::{Located, Report, Segment, Sheet};

/// Where the blocks of a document stand once its wide tables are cut.
struct Displacement<'d> {
    divisions: &'d [Division<'d>],
    /// For each division and for the end, how many blocks those before it add.
    added_before: Vec<usize>,
}

/// From the top of one panel to that of the next: its rows, its notes and a blank line.
fn panel_length(segment: &Segment) -> usize {
    segment.end() - segment.headings.start + 1
}

impl Displacement<'_> {
    /// The new place of a block, in some panel if its table is cut.
    fn of(&self, block: usize, panel: usize) -> usize {
        let passed =
            self.divisions.partition_point(|division| division.grid.segment().end() <= block);
        let next = self.divisions.get(passed).map(|division| division.grid.segment());
        let holder = next.filter(|segment| segment.headings.start <= block);
        block + self.added_before[passed] + panel * holder.map_or(0, panel_length)
    }

    /// The new place of a range that holds only whole tables.
    fn around(&self, blocks: &Range<usize>) -> Range<usize> {
        self.of(blocks.start, 0)..self.of(blocks.end, 0)
    }

    /// A table that is not cut is one panel, in which every column keeps its place.
    fn columns(&self, segment: &Segment) -> Vec<PanelColumns> {
        let start = |division: &Division| division.grid.segment().body.start;
        let all = segment.columns;
        match self.divisions.binary_search_by_key(&segment.body.start, start) {
            Ok(index) => self.divisions[index].panels.clone(),
            Err(_) => vec![PanelColumns { stub: all, data: all..all }],
        }
    }

    /// One panel of some segments that are all cut alike. Labels and keys from earlier segments are
    /// dropped.
    fn panel(&self, old: &[Located], panel: usize, columns: &PanelColumns) -> Vec<Segment> {
        let (first, stub) = (old[0].segment, columns.stub);
        let place = |row: usize| self.of(row, panel);
        let kept = |row: usize| (row >= first.body.start).then(|| place(row));
        let last_row = old[old.len() - 1].segment.body.end - 1;
        let mut roles = RowRoles::new(place(first.body.start)..place(last_row) + 1);
        for row in old.iter().flat_map(|at| at.segment.body.clone()) {
            let role = first.outline.panel.roles[row];
            roles[place(row)] = RowRole { label: role.label.and_then(kept), ..role };
        }
        let PanelOutline { column_names, keys, evidence, .. } = &*first.outline.panel;
        let names = (0..stub).chain(columns.data.clone()).filter_map(|at| column_names.get(at));
        let evidence = evidence.iter().filter(|found| found.role.column().is_none_or(|c| c < stub));
        let shared = Arc::new(PanelOutline {
            column_names: names.cloned().collect(),
            keys: keys.iter().filter(|key| key.column < stub).copied().collect(),
            evidence: evidence.copied().collect(),
            roles,
        });
        let segment = |Located { segment, .. }: &Located| {
            let (shift, old) = (place(segment.body.start) - segment.body.start, &segment.outline);
            let shifted = |blocks: &Range<usize>| blocks.start + shift..blocks.end + shift;
            let group = |&Group { ref rows, kind, name: (row, column) }: &Group| {
                let name = (kept(row).unwrap_or(rows.start + shift), column);
                Group { rows: shifted(rows), kind, name }
            };
            let outline = Outline {
                label_column: old.label_column,
                groups: old.groups.iter().map(group).collect(),
                class_names: old.class_names.and_then(|(row, n)| Some((kept(row)?, n.min(stub)))),
                restated_keys: old
                    .restated_keys
                    .iter()
                    .filter(|key| key.column < stub)
                    .copied()
                    .collect(),
                summary: if old.summary == usize::MAX { usize::MAX } else { place(old.summary) },
                open_keys: old.open_keys.iter().map(|row| row.and_then(kept)).collect(),
                panel: shared.clone(),
            };
            Segment {
                follows_stray_row: segment.follows_stray_row,
                captions: self.around(&segment.captions),
                headings: shifted(&segment.headings),
                body: shifted(&segment.body),
                foot: shifted(&segment.foot),
                notes: shifted(&segment.notes),
                continuation: segment.continuation.map(place),
                columns: stub + columns.data.len(),
                link: segment.link,
                outline,
                evidence: segment.evidence.clone(),
            }
        };
        old.iter().map(segment).collect()
    }

    /// The panels into which one of the author's panels is cut.
    fn panels(&self, old: &[Located]) -> Vec<Vec<Segment>> {
        let mut panels: Vec<Vec<Segment>> = Vec::new();
        for alike in old.chunk_by(|a, b| self.columns(a.segment) == self.columns(b.segment)) {
            let all = self.columns(alike[0].segment);
            panels.resize(panels.len().max(all.len()), Vec::new());
            for (index, columns) in all.iter().enumerate() {
                panels[index].extend(self.panel(alike, index, columns));
            }
        }
        panels
    }
}

impl Report {
    /// This report with its `divisions` made.
    pub(crate) fn divided(&self, divisions: &[Division]) -> Self {
        let mut added_before = vec![0];
        added_before.extend(divisions.iter().scan(0, |added, division| {
            *added += (division.panels.len() - 1) * panel_length(division.grid.segment());
            Some(*added)
        }));
        let moves = Displacement { divisions, added_before };
        let mut sheets = self.sheets.clone();
        for sheet in &mut sheets {
            sheet.blocks = moves.around(&sheet.blocks);
            for part in &mut sheet.parts {
                part.segments.clear();
                for blocks in [&mut part.titles, &mut part.body, &mut part.footnotes] {
                    *blocks = moves.around(blocks);
                }
            }
        }
        let tables = self.tables.iter().map(|table| {
            table.panels(self).flat_map(|panel| moves.panels(&panel)).collect::<Vec<_>>()
        });
        let tables = placed(tables.collect(), &mut sheets);
        Self {
            sheets,
            tables,
            numbering: self.numbering.clone(),
            author_repeats: self.author_repeats.clone(),
        }
    }
}

/// Puts each table's segments, given panel by panel, into the emptied parts that hold their rows.
fn placed(tables: Vec<Vec<Vec<Segment>>>, sheets: &mut [Sheet]) -> Vec<LogicalTable> {
    let (mut placed, mut all) = (Vec::new(), Vec::new());
    for (table, panels) in tables.into_iter().enumerate() {
        placed.push(LogicalTable { panels: vec![Vec::new(); panels.len()] });
        for (panel, segments) in panels.into_iter().enumerate() {
            all.extend(segments.into_iter().map(|segment| (table, panel, segment)));
        }
    }
    all.sort_by_key(|(.., segment)| segment.body.start);
    for (table, panel, segment) in all {
        let row = segment.body.start;
        let sheet = sheets.partition_point(|sheet| sheet.blocks.end <= row);
        let part = sheets[sheet].parts.partition_point(|part| part.body.end <= row);
        let segments = &mut sheets[sheet].parts[part].segments;
        placed[table].panels[panel].push(Address { sheet, part, segment: segments.len() });
        segments.push(segment);
    }
    placed
}
