//! Percentages, totals, and numbers that cannot be.
//!
//! | Module | Has |
//! |---|---|
//! | `numbers`, `names` | What one cell holds, and what one stub or heading says. |
//! | `grid`, `counts` | The rows and columns that belong together, and the counts in them. |
//! | `denominators`, `rule_choice` | What a percentage may be of, and what it is of in this table. |
//! | `percentages`, `totals`, `ceilings`, `order` | The checks. Each gives an `outcome`. |

mod ceilings;
#[cfg(test)]
mod changed_digits;
mod counts;
mod denominators;
mod grid;
mod names;
mod numbers;
mod order;
mod outcome;
mod percentages;
mod rule_choice;
mod totals;

use self::counts::Counts;
use self::grid::Grid;
use self::outcome::{Fault, Outcome};
use super::reader::ContentReader;
use crate::ops::check::finding::{Coverage, Quoted};
use crate::text::single_spaced;

pub(super) fn check(reader: &mut ContentReader) {
    for (table, number) in reader.tables.iter().zip(1..) {
        let grid = Grid::of(table);
        let counts = Counts::of(&grid);
        let earlier = reader.coverage.len();
        for (check, mut outcome) in outcomes(&counts) {
            outcome.faults.sort_by_key(|fault| fault.cell);
            for fault in &outcome.faults {
                let block = table.rows[fault.cell[0]].block_of(fault.cell[1]);
                reader.at_block(block, fault.diagnostic.clone(), quoted(&counts, fault));
            }
            let Outcome { checked, unchecked, first_unchecked, remarks, .. } = outcome;
            let mut remark = remarks.join("; ");
            if let Some(row) =
                first_unchecked.and_then(|row| reader.row_numbers[table.rows[row].block])
            {
                remark += &format!("; the first unchecked is in row {row}");
            }
            if checked + unchecked > 0 {
                reader.coverage.push(Coverage { table: number, check, checked, unchecked, remark });
            }
        }
        if reader.coverage.len() == earlier {
            let (check, remark) =
                ("numbers", "no percentages, totals or statistics were recognised".into());
            reader.coverage.push(Coverage {
                table: number,
                check,
                checked: 0,
                unchecked: 0,
                remark,
            });
        }
    }
}

fn outcomes(counts: &Counts) -> [(&'static str, Outcome); 4] {
    let (percentages, is_counted) = percentages::check(counts);
    [
        ("percentages", percentages),
        ("totals", totals::check(counts, &is_counted)),
        ("counts", ceilings::check(counts, &is_counted)),
        ("statistics", order::check(counts.grid)),
    ]
}

fn quoted(counts: &Counts, fault: &Fault) -> Quoted {
    let (grid, [row, column]) = (counts.grid, fault.cell);
    let (heading, reason) = (grid.heading(row, column).full_heading(), fault.reason.clone());
    if fault.is_in_heading {
        let names = grid.table.rows[row].by_line.as_deref().into_iter().chain(["Column header"]);
        return Quoted { row: path(names), column: heading.clone(), text: heading, reason };
    }
    let found = counts.columns.binary_search_by_key(&column, |counts| counts.index).ok();
    let percent = found.and_then(|at| counts.columns[at].percent_index);
    let text =
        format!("{} {}", grid.text(row, column), percent.map_or("", |at| grid.text(row, at)));
    Quoted {
        row: path(grid.row_names(row)),
        column: heading,
        text: single_spaced(&text).into(),
        reason,
    }
}

fn path<'t>(names: impl Iterator<Item = &'t str>) -> String {
    names.map(single_spaced).collect::<Vec<_>>().join(" / ")
}
