//! Finds key columns: those whose value is printed only on a group's first row.
//!
//! A blank is missing data until shown otherwise, and filling that in would be a lie. Gaps, sorted
//! values and a value wherever a subject starts prove nothing, since kit numbers and dates have
//! those too. A key needs one of the signs in `key_signs`, and none against.

use std::borrow::Cow;

use super::body::PanelBody;
use super::key_signs::{ColumnCounts, GridRow};
use super::wrapped;
use crate::model::report::author_repeats::AuthorRepeats;
use crate::model::report::outline::{Group, Key, RowRoles};
use crate::model::words::vocabulary::{self, Topic};
use crate::model::{Evidence, GroupKind, Role, RowKind, Sign, Standing};

/// A column that is a key, or may be one.
pub(super) type KeyCandidate = (Key, Evidence);

fn found(column: usize, evidence: Evidence, ends_at_spacer: bool) -> KeyCandidate {
    let standing = evidence.standing;
    (Key { column, standing, ends_at_spacer, has_gaps: false, rests_on_repeats: false }, evidence)
}

pub(super) fn given(column: usize) -> KeyCandidate {
    found(column, Role::Key(column).stated(Sign::ByOption), false)
}

/// The keys that are not in doubt.
pub(super) fn settled(body: PanelBody, found: &[KeyCandidate]) -> Vec<Key> {
    let has_gaps = |column| {
        let mut all = body.segments.iter().flat_map(|segment| segment.complete_rows(body.rows));
        all.any(|row| !body.rows.is_filled(row, column) && !body.rows.is_blank(row))
    };
    let keys = found.iter().map(|(key, _)| *key).filter(|key| key.standing > Standing::InDoubt);
    keys.map(|key| Key { has_gaps: has_gaps(key.column), ..key }).collect()
}

/// Key columns lead the table, and never include its last column. The first that is in doubt ends
/// the list, since the groups of any to its right are not known.
pub(super) fn find(
    body: PanelBody,
    roles: &RowRoles,
    names: &[String],
    repeats: Option<&AuthorRepeats>,
) -> Vec<KeyCandidate> {
    let mut data = data_rows(body, roles);
    // Empty columns are gutters between the others.
    let is_used = |column: &usize| data.iter().any(|row| body.rows.is_filled(row.row, *column));
    let columns: Vec<usize> = (0..body.columns).filter(is_used).collect();
    let mut all: Vec<KeyCandidate> = Vec::new();
    // Columns with no sign of their own. They are keys if one to their right turns out to be.
    let mut waiting: Vec<(usize, ColumnCounts)> = Vec::new();
    for (index, &column) in columns.iter().enumerate().take(columns.len().saturating_sub(1)) {
        let (role, topic) = (Role::Key(column), vocabulary::topic(&names[column]));
        let counts = ColumnCounts::of(body.rows, &mut data, column, columns[index + 1]);
        if counts.rules_out_key() {
            break;
        }
        let own_sign = counts.sign(body.rows, &data, &columns[index..], topic, index == 0);
        let was_restated = repeats.is_some_and(|known| known.has_key(names, column));
        let is_restated = counts.is_restated() || (was_restated && !counts.is_full());
        let sign = match own_sign {
            Some(merged) if merged.standing == Standing::Stated => Some(merged),
            _ if is_restated => Some(role.stated(Sign::KeyRestated)),
            sign => sign,
        };
        match sign.filter(|sign| sign.standing == Standing::Stated || topic != Topic::Occasional) {
            Some(_) if wrapped::has_wrapped_value(body, roles, column) => {
                all.extend(
                    waiting
                        .is_empty()
                        .then(|| found(column, role.in_doubt(Sign::WrappedValues), false)),
                );
                break;
            }
            Some(evidence) => {
                if !waiting.iter().all(|(_, outer)| outer.is_full() || counts.splits_groups()) {
                    break;
                }
                for (column, outer) in waiting.drain(..) {
                    let evidence = Role::Key(column).inferred(Sign::DividedByInnerKey);
                    all.push(found(column, evidence, outer.ends_at_spacer()));
                }
                let (key, evidence) = found(column, evidence, counts.ends_at_spacer());
                let rests_on_repeats = own_sign.is_none() || topic == Topic::Occasional;
                all.push((Key { rests_on_repeats, ..key }, evidence));
            }
            None if sign.is_some() && waiting.is_empty() => {
                let sign = Sign::HeadingOfData;
                all.push(found(column, role.in_doubt(sign), false));
                break;
            }
            None if topic != Topic::Occasional && counts.is_orderly() => {
                waiting.push((column, counts))
            }
            None => break,
        }
        data.iter_mut().for_each(|row| row.starts_outer_group |= row.starts_own_group);
    }
    let doubtful = waiting.iter().find(|(_, counts)| counts.is_sparse());
    all.extend(doubtful.map(|(column, _)| {
        let sign = Sign::BlanksMayBeMissing;
        found(*column, Role::Key(*column).in_doubt(sign), false)
    }));
    all
}

/// The rows that have the table's grid and are no mere labels.
fn data_rows(body: PanelBody, roles: &RowRoles) -> Vec<GridRow> {
    let rows = body.rows;
    let mut data = Vec::with_capacity(body.segments[0].body.len());
    let mut next = GridRow::default();
    for body_row in body.all() {
        let (row, role) = (body_row.row, roles[body_row.row]);
        next.starts_outer_group |= body_row.starts_afresh;
        next.opens_page |= body_row.opens_page;
        let has_data = || (1..body.columns).any(|column| rows.is_filled(row, column));
        match role.kind {
            RowKind::Spacer => next.follows_spacer = true,
            _ if role.wrap.is_some() => {}
            RowKind::Label if role.restated.is_some() => {}
            RowKind::Label if !has_data() => next.starts_outer_group = true,
            _ if rows.cell_count(row) != body.columns => {}
            _ => {
                next.starts_outer_group |= role.kind == RowKind::Label;
                data.push(GridRow { row, ..std::mem::take(&mut next) });
            }
        }
    }
    data
}

/// The runs of rows that share the values of `columns`, where a blank repeats the value above.
pub(super) fn groups(body: PanelBody, roles: &RowRoles, columns: &[usize]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    // For each column, outermost first: its value, and that value's place in `groups`.
    let mut open: Vec<(Cow<str>, usize)> = Vec::new();
    let data = if columns.is_empty() { Vec::new() } else { data_rows(body, roles) };
    for GridRow { row, starts_outer_group, .. } in data {
        if starts_outer_group {
            open.clear();
        }
        for (level, &column) in columns.iter().enumerate() {
            let value = body.rows.text(row, column);
            match open.get(level) {
                Some((last, group)) if *last == value || value.trim().is_empty() => {
                    groups[*group].rows.end = row + 1;
                }
                _ => {
                    open.truncate(level);
                    open.push((value, groups.len()));
                    groups.push(Group {
                        rows: row..row + 1,
                        kind: GroupKind::Key,
                        name: (row, column),
                    });
                }
            }
        }
    }
    groups
}
