//! Finds the labels, keys and groups among a table's rows. It reads all pages and BY groups of a
//! panel at once, so that each is treated alike.

mod body;
mod key_signs;
mod keys;
mod labels;
mod restated;
mod row_looks;
mod wrapped;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use self::body::PanelBody;
use self::labels::Labels;
use crate::Options;
use crate::model::producer::pharmartf;
use crate::model::report::author_repeats::AuthorRepeats;
use crate::model::report::outline::{Group, Outline, PanelOutline, RowRoles, position};
use crate::model::words::vocabulary;
use crate::model::{GroupKind, Link, OpenKeys, Role, RowKind, Rows, Segment, Sign};
use crate::rtf::document::Block;
use crate::text::single_spaced;

/// The outline of each segment of a panel.
pub(super) fn outlines(
    rows: Rows,
    segments: &[&Segment],
    options: &Options,
    repeats: Option<&AuthorRepeats>,
) -> Vec<Outline> {
    let body = PanelBody { rows, segments, columns: segments[0].columns };
    let column_names = names_of_columns(rows, segments[0]);
    let given = |column| position(&column_names, column);
    let group_by = options.group_by.as_ref().and_then(given);
    let class_names = restated::class_names(body);
    let find_labels = |column, key| {
        let search =
            labels::LabelSearch { body, column, key, is_given: group_by == Some(column), options };
        let mut labels = search.run(&class_names);
        wrapped::mark(body, &mut labels.roles);
        labels
    };
    let mut labels = find_labels(group_by.unwrap_or(0), None);
    let mut found = match &options.key_columns {
        Some(columns) => columns.iter().filter_map(given).map(keys::given).collect(),
        None => keys::find(body, &labels.roles, &column_names, repeats),
    };
    let last_key = keys::settled(body, &found).last().map(|key| key.column);
    // Beside key columns, labels may stand in the first column that is not one.
    let is_beside =
        |key: &usize| group_by.map_or(labels.groups.is_empty(), |column| column == key + 1);
    if let Some(key) = last_key.filter(is_beside) {
        let beside_keys = find_labels(key + 1, Some(key));
        if !beside_keys.groups.is_empty() {
            labels = beside_keys;
        }
    }
    let Labels { column: label_column, roles, mut groups, evidence } = labels;
    let by_value = group_by.filter(|_| groups.is_empty());
    if let Some(column) = by_value.filter(|_| options.key_columns.is_none()) {
        found.retain(|(key, _)| key.column != column);
        found.push(keys::given(column));
    }
    found.sort_by_key(|(key, _)| key.column);
    found.dedup_by_key(|(key, _)| key.column);
    let keys = keys::settled(body, &found);
    // Rows that may share a key are kept together even in doubt, since that writes nothing.
    let columns: Vec<usize> = found.iter().map(|(key, _)| key.column).collect();
    match by_value {
        Some(column) => groups = keys::groups(body, &roles, &[column]),
        None => {
            groups.extend(keys::groups(body, &roles, &columns));
            groups.extend(segments.iter().flat_map(|s| blocks_between_spacers(&s.body, &roles)));
        }
    }
    let evidence = evidence.map(|inferred| match group_by == Some(label_column) {
        true => Role::Labels.stated(Sign::ByOption),
        false => inferred,
    });
    let evidence =
        evidence.into_iter().chain(found.iter().map(|(_, evidence)| *evidence)).collect();
    let panel = Arc::new(PanelOutline { column_names, keys, evidence, roles });
    let (mut open_keys, mut run_start) = (Vec::new(), 0);
    let mut outlines = Vec::new();
    for (index, (segment, groups)) in
        segments.iter().zip(groups_by_segment(groups, segments)).enumerate()
    {
        let goes_on = segment.link >= Link::GoesOn;
        let is_last = segments.get(index + 1).is_none_or(|next| next.link < Link::GoesOn);
        run_start = if goes_on { run_start } else { index };
        let run = PanelBody { segments: &segments[run_start..=index], ..body };
        let mut outline = Outline {
            label_column,
            restated_keys: Vec::new(),
            groups,
            class_names: class_names[index],
            summary: is_last.then(|| summary(run)).flatten().unwrap_or(usize::MAX),
            open_keys: if goes_on { std::mem::take(&mut open_keys) } else { Vec::new() },
            panel: panel.clone(),
        };
        if goes_on {
            outline.restated_keys = OpenKeys::with(rows, segment, &outline).restated_keys();
        }
        if !is_last {
            open_keys = OpenKeys::with(rows, segment, &outline).keys_at_end();
        }
        outlines.push(outline);
    }
    outlines
}

/// The first row of the totals that close a table or BY group. If earlier groups end with the same
/// "Total", as in a shift table, the last one is only its own group's.
fn summary(run: PanelBody) -> Option<usize> {
    const LAST_ROWS: usize = 5;
    const ROWS_SEARCHED: usize = 500;
    let rows = run.rows;
    let from_end =
        || run.segments.iter().rev().flat_map(|segment| rows.shown(segment.body.clone()).rev());
    let name = |row: usize| rows.first_filled(row).map(|cell| (cell, rows.text(row, cell)));
    // RBREAK leaves the stub empty, so its row starts further right than any of the others.
    let starts = from_end().skip(1).take(ROWS_SEARCHED).filter_map(|row| rows.first_filled(row));
    let (last, deepest) = (from_end().next(), starts.max());
    let is_total = |row: &usize| {
        name(*row).is_some_and(|(cell, text)| {
            vocabulary::may_sum_up(&text)
                || (Some(*row) == last && deepest.is_some_and(|d| 0 < d && d < cell))
        })
    };
    // A total with another group after it is a subtotal.
    let precedes_group = |total: &usize| {
        let mut later = from_end().take_while(|row| row > total).filter(|row| !is_total(row));
        later.any(|row| {
            !rows.is_full_width(row) && rows.first_filled(row) < rows.first_filled(*total)
        })
    };
    let totals = from_end().take(LAST_ROWS).filter(|row| is_total(row) && !precedes_group(row));
    let totals: Vec<usize> = totals.collect();
    let is_grand = |row: &usize| {
        let mut above = from_end().take(ROWS_SEARCHED).filter(|above| above < row);
        let follows_total = above.next().is_some_and(|above| rows.is_total(above));
        follows_total || above.all(|above| name(above) != name(*row))
    };
    totals.into_iter().rev().find(is_grand)
}

/// Cuts the groups at page ends, and gives each segment its pieces.
fn groups_by_segment(groups: Vec<Group>, segments: &[&Segment]) -> Vec<Vec<Group>> {
    let mut groups_by_segment = vec![Vec::new(); segments.len()];
    for group in groups {
        let first = segments.partition_point(|segment| segment.body.end <= group.rows.start);
        let bodies = segments[first..].iter().map(|segment| &segment.body);
        let bodies = bodies.take_while(|body| body.start < group.rows.end);
        for (body, share) in bodies.zip(&mut groups_by_segment[first..]) {
            let rows = group.rows.start.max(body.start)..group.rows.end.min(body.end);
            share.extend((rows.len() > 1).then_some(Group { rows, ..group }));
        }
    }
    for share in &mut groups_by_segment {
        share.sort_by_key(|group| (group.rows.start, Reverse(group.rows.end), group.kind));
        share.dedup_by_key(|group| group.rows.clone());
    }
    groups_by_segment
}

fn blocks_between_spacers(body: &Range<usize>, roles: &RowRoles) -> Vec<Group> {
    let mut start = body.start;
    let mut blocks = Vec::new();
    for block in roles.of(body).split(|role| role.kind == RowKind::Spacer) {
        // Labels inside it make their own groups, which it would cut across.
        let mut below_top = block.iter().skip(1);
        if !block.is_empty() && below_top.all(|role| role.kind != RowKind::Label) {
            let rows = start..start + block.len();
            blocks.push(Group { rows, kind: GroupKind::Block, name: (start, 0) });
        }
        start += block.len() + 1;
    }
    if blocks.len() > 1 { blocks } else { Vec::new() }
}

/// The text over each column, from the lowest heading row that has any.
fn names_of_columns(rows: Rows, segment: &Segment) -> Vec<String> {
    let document = rows.document;
    let complete = segment.headings.clone().filter(|row| rows.cell_count(*row) == segment.columns);
    let mut blocks: Vec<&Block> = complete.rev().map(|row| &document.body[row]).collect();
    if segment.headings.is_empty() {
        blocks.extend(pharmartf::heading_row(rows, segment.body.start, segment.columns));
    }
    let name = |column: usize| {
        let mut cells = blocks.iter().filter_map(|block| document.cells_of(block).nth(column));
        let text = cells.find(|cell| !document.is_blank(cell)).map(|cell| document.text(cell));
        single_spaced(&text.unwrap_or_default()).into_owned()
    };
    (0..segment.columns).map(name).collect()
}
