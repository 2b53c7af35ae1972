//! Makes a seed's report: who wrote it, which tables it holds, their titles, and the author's cuts.

use fastrand::Rng;
use rtfpage::{Fit, Options};

use super::dice::{ARMS, Dice, chance, pick, sentence, weighted};
use super::report::{
    Arrangement, Indent, Numbering, PAGE_NUMBER, Producer, Report, Row, Table, TextStyle,
};
use super::{listings, summaries, write_text};
use crate::support::sas::Dialect;

type Recipe = fn(&mut Dice) -> Table;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    OneTable,
    ByGroupPages,
    ByValueTitles,
    ByGroupsInOneSection,
    ByValueTitlesStacked,
    TablePages,
    TablesStacked,
    TablesTouching,
    AfterProse,
}

const KINDS: [(u32, (Kind, &str, Arrangement)); 9] = [
    (46, (Kind::OneTable, "one table", Arrangement::OwnPages)),
    (14, (Kind::ByGroupPages, "BY groups, own pages", Arrangement::OwnPages)),
    (6, (Kind::ByValueTitles, "#BYVAL titles, own pages", Arrangement::OwnPages)),
    (8, (Kind::ByGroupsInOneSection, "BY groups in one section", Arrangement::Shared)),
    (4, (Kind::ByValueTitlesStacked, "#BYVAL titles, stacked", Arrangement::Stacked)),
    (7, (Kind::TablePages, "several tables, own pages", Arrangement::OwnPages)),
    (7, (Kind::TablesStacked, "several tables, stacked", Arrangement::Stacked)),
    (4, (Kind::TablesTouching, "tables that touch", Arrangement::Shared)),
    (4, (Kind::AfterProse, "prose, then a table", Arrangement::OwnPages)),
];

pub fn generate(seed: u64) -> (Report, Options) {
    let rng = &mut Rng::with_seed(seed);
    let (kind, name, arrangement) = weighted(rng, &KINDS);
    let producer = producer(rng, kind);
    let mut report = Report {
        kind: name,
        producer,
        arrangement,
        numbering: Numbering::Fields,
        is_landscape: chance(rng, 75),
        continued: if producer == Producer::R2rtf { "" } else { pick(rng, &["", " (continued)"]) },
        has_footnotes_at_end_only: producer == Producer::R2rtf && rng.bool(),
        has_separators: false,
        prose: Vec::new(),
        tables: tables(rng, kind, producer),
    };
    report.is_landscape |= report.tables.iter().any(|table| table.widths.len() > 5);
    if kind == Kind::AfterProse {
        let paragraph =
            |_| (0..rng.usize(3..6)).map(|_| sentence(rng, 2)).collect::<Vec<_>>().join(" ");
        report.prose = (0..=seed % 7).map(paragraph).collect();
        report.tables[0].look_alikes.push("prose");
    } else if arrangement == Arrangement::OwnPages {
        cut_pages(rng, &mut report);
    }
    if arrangement != Arrangement::Stacked && chance(rng, 65) {
        number_pages(rng, &mut report);
    }
    let options = options(rng, &report);
    let is_tagsets = matches!(producer, Producer::Sas(Dialect::Tagsets { .. }));
    let has_one_grid = matches!(kind, Kind::OneTable | Kind::ByGroupPages | Kind::ByValueTitles);
    if has_one_grid && chance(rng, 15) {
        as_text_listing(rng, &mut report);
    }
    report.has_separators = !is_tagsets && chance(rng, 10);
    (report, options)
}

/// Unless a line would be longer than SAS's greatest LINESIZE, since nothing here wraps its text.
fn as_text_listing(rng: &mut Rng, report: &mut Report) {
    let width = write_text::column_starts(report).pop().unwrap_or_default();
    let mut cells = report.tables.iter().flat_map(|table| &table.rows).flat_map(|row| &row.cells);
    // Plain text cannot show a column that has neither heading nor data.
    let has_gutters =
        report.tables[0].headings.last().unwrap()[1..].iter().any(|(text, _)| text.is_empty());
    if width <= 256
        && !has_gutters
        && cells.all(|cell| !cell.contains('\n') && !cell.contains("  "))
    {
        report.producer = Producer::Text(TextStyle {
            line_end: pick(rng, &[r"\par ", r"\par ", r"\line "]),
            rule: pick(rng, &['-', '_']),
            has_top_rule: rng.bool(),
            has_closing_rule: chance(rng, 70),
        });
        // Plain text has no bold type and no spanning cells, so an indent must show those groups.
        for table in &mut report.tables {
            let has_blank_rows = table.rows.iter().any(|row| row.cells.is_empty());
            let has_data = |row: &Row| row.cells.iter().skip(1).any(|cell| !cell.is_empty());
            let is_set_off =
                has_blank_rows && !table.rows.iter().any(|row| row.is_bold && has_data(row));
            let rows = table.rows.iter_mut().filter(|row| !is_set_off && row.keys.is_empty());
            for row in rows.filter(|row| matches!(row.indent, Indent::None)) {
                row.indent = Indent::Spaces(2 * row.labels.len());
            }
        }
    }
}

fn producer(rng: &mut Rng, kind: Kind) -> Producer {
    use {Dialect::*, Producer::*};
    let tagsets = Tagsets { rows_per_page: rng.usize(12..=20) };
    let all = [
        (16, Sas(PageHeader)),
        (8, Sas(BodyTitleAux)),
        (24, Sas(BodyTitle)),
        (15, R2rtf),
        (9, Sas(InTable)),
        (9, Gt),
        (9, Rtables),
        (10, Sas(tagsets)),
    ];
    let able = match kind {
        Kind::ByGroupsInOneSection => &all[..3],
        Kind::ByValueTitlesStacked | Kind::TablesStacked => &all[1..7],
        Kind::TablesTouching => &all[3..4],
        Kind::AfterProse => &all[..7],
        _ => &all,
    };
    weighted(rng, able)
}

fn recipe(rng: &mut Rng, wants_look_alike: bool) -> Recipe {
    let [ordinary, odd] = [u32::from(!wants_look_alike), u32::from(wants_look_alike)];
    let recipes: [(u32, Recipe); 7] = [
        (40 + 15 * odd, listings::records),
        (20, summaries::adverse_events),
        (14 + 6 * odd, summaries::demographics),
        (16 * ordinary, summaries::laboratory),
        (10 * ordinary, summaries::shift),
        (7 * odd, listings::checklist),
        (7 * odd, listings::profile),
    ];
    weighted(rng, &recipes)
}

fn tables(rng: &mut Rng, kind: Kind, producer: Producer) -> Vec<Table> {
    let wants_look_alike = chance(rng, 30);
    let is_single = matches!(kind, Kind::OneTable | Kind::AfterProse | Kind::TablesTouching);
    let is_several = matches!(kind, Kind::TablePages | Kind::TablesStacked);
    let has_addresses = !is_single && !is_several && chance(rng, 15);
    let note = weighted(rng, &[(88, Note::Plain), (8, Note::PageReference), (4, Note::Continued)]);
    let by_separator = pick(rng, &["=", "=", ": "]);
    let (mut make, mut form) = (recipe(rng, wants_look_alike), rng.fork());

    let mut tables = Vec::new();
    for (index, arm) in ARMS.iter().enumerate().take(if is_single { 1 } else { rng.usize(2..=3) }) {
        if is_several {
            (make, form) = (recipe(rng, wants_look_alike), rng.fork());
        }
        let size = if is_single { rng.usize(45..100) } else { rng.usize(10..55) };
        let mut dice =
            Dice { form: form.clone(), data: rng.fork(), producer, size, wants_look_alike };
        let mut table = make(&mut dice);
        add_titles_and_footnotes(
            &mut dice.form,
            &mut table,
            if is_several { index + 1 } else { 1 },
        );
        // Under one set of footnotes for all groups, none can be about a single group.
        add_note(&mut table, note, if kind == Kind::ByGroupsInOneSection { 0 } else { index });

        let (variable, value) = match has_addresses {
            true => ("Site", format!("40 Harbour Street, Suite {}00", index + 2)),
            false => ("Cohort", format!("Previously on {arm}")),
        };
        table.look_alikes.extend(has_addresses.then_some("\"Suite\" in a BY value"));
        match kind {
            Kind::ByGroupPages | Kind::ByGroupsInOneSection => {
                table.by_line = Some(format!("{variable}{by_separator}{value}"))
            }
            Kind::ByValueTitles | Kind::ByValueTitlesStacked => {
                table.titles[1] += &format!(" - {value}")
            }
            _ => {}
        }
        if kind == Kind::TablesTouching {
            let (titles, footnotes) = (table.titles.clone(), table.footnotes.clone());
            let look_alikes = vec!["tables that touch"];
            tables.push(Table {
                titles,
                footnotes,
                look_alikes,
                ..summaries::estimates(&mut dice)
            });
        }
        tables.push(table);
    }
    tables
}

fn add_titles_and_footnotes(form: &mut Rng, table: &mut Table, number: usize) {
    let output = if table.kind == "listing" { "Listing 16.2" } else { "Table 14.3" };
    table.titles.insert(0, format!("{output}.{number}"));
    if form.bool() {
        table.titles.push(pick(form, &["Safety Population", "Full Analysis Set"]).into());
    }
    let notes = [
        format!("Note: The data are those of interim analysis {number}."),
        "N = number of subjects in the population; n = number with a value.".into(),
        format!("[a] {}", sentence(form, 4)),
        format!("Source: output_{number}.sas, run on 14MAR2025 09:26"),
    ];
    table.footnotes = notes.into_iter().filter(|_| chance(form, 50)).collect();
}

/// A last footnote that might be taken for a mark of pagination.
#[derive(Clone, Copy)]
enum Note {
    Plain,
    PageReference,
    Continued,
}

fn add_note(table: &mut Table, note: Note, group: usize) {
    let (look_alike, text) = match note {
        Note::Plain => return,
        Note::PageReference => {
            let references = ["Source: CRF Page 1 of 12", "Taken from diary page 2 of 40."];
            ("page reference in a footnote", references[table.widths.len() % 2].into())
        }
        Note::Continued => (
            "\"Continued\" in a footnote",
            format!("Continued: {} ({}%)", 48 + 6 * group, 40 + 5 * group),
        ),
    };
    table.look_alikes.push(look_alike);
    table.footnotes.push(text);
}

/// Cuts pages by a count of rows, as TAGSETS.RTF and r2rtf do, and as SAS programmers do by hand.
fn cut_pages(rng: &mut Rng, report: &mut Report) {
    let (count, is_tagsets) = match report.producer {
        Producer::Sas(Dialect::Tagsets { rows_per_page }) => (rows_per_page, true),
        Producer::Gt => return,
        Producer::R2rtf if chance(rng, 45) => (rng.usize(10..=24), false),
        _ if chance(rng, 18) => (rng.usize(10..=24), false),
        _ => return,
    };
    for rows in report.tables.iter_mut().map(|table| &mut table.rows) {
        for mut cut in (count..rows.len()).step_by(count) {
            // A programmer ends no page on a label, and starts none with a blank row.
            while !is_tagsets
                && (rows[cut].cells.is_empty()
                    || rows[cut].labels.len() > rows[cut - 1].labels.len())
            {
                cut -= 1;
            }
            rows[cut].starts_page = true;
        }
    }
}

fn number_pages(rng: &mut Rng, report: &mut Report) {
    use Numbering::*;
    let has_several = report.arrangement == Arrangement::OwnPages && report.tables.len() > 1;
    let able: &[Numbering] = match report.producer {
        Producer::Gt | Producer::Sas(Dialect::Tagsets { .. }) => &[Fields],
        Producer::Sas(Dialect::PageHeader) => &[Fields, Fields, TypedOverFile],
        _ if has_several => &[Fields, TypedOverFile, TypedOverTable],
        _ => &[Fields, TypedOverFile],
    };
    report.numbering = pick(rng, able);
    let (is_sas, is_at_foot) = (matches!(report.producer, Producer::Sas(_)), chance(rng, 30));
    for table in &mut report.tables {
        match (is_sas, is_at_foot) {
            (true, true) => table.footnotes.push(format!("Confidential\t{PAGE_NUMBER}")),
            (true, false) => table.titles.insert(0, format!("Protocol ZLV-301\t{PAGE_NUMBER}")),
            (false, _) => table.titles.insert(0, PAGE_NUMBER.into()),
        }
    }
}

fn options(rng: &mut Rng, report: &Report) -> Options {
    let is_cut = report.tables.iter().flat_map(|table| &table.rows).any(|row| row.starts_page);
    let has_several = report.arrangement == Arrangement::OwnPages && report.tables.len() > 1;
    let mut options = Options::default();
    options.reflow = chance(
        rng,
        if is_cut {
            60
        } else if has_several {
            30
        } else {
            3
        },
    );
    // A look-alike does harm only where a break falls inside its group, which short pages bring about.
    let (percent, rows) =
        if report.look_alikes().is_empty() { (12, 10..=24) } else { (35, 5..=12) };
    options.max_rows = chance(rng, percent).then(|| rng.usize(rows));
    if chance(rng, 10) {
        options.fit = Fit::Word;
    }
    options
}
