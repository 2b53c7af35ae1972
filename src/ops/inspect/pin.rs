//! Writes the roles as an `[[override]]` block, to review once and keep for later data cuts.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::Inspection;
use crate::model::{Evidence, Report, Role, Rows, Segment, Standing};
use crate::rtf::document::Document;
use crate::{Column, Options};

/// At most this many values are listed for an option that differs within the file.
const MOST_VALUES: usize = 8;

/// One option of the block, such as `titles = 3`.
#[derive(Debug)]
pub(super) struct Pin {
    key: &'static str,
    /// An option holds for the whole file, so it can be pinned only if there is just one value.
    values: Vec<Value>,
    evidence: BTreeSet<Evidence>,
    /// With this key, `paginate` would write another file than it does without.
    changes_pages: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Titles(usize),
    HeadingRows(usize),
    Footnotes(usize),
    GroupBy(Option<usize>),
    KeyColumns(Vec<Column>),
}

impl Value {
    fn set(self, options: &mut Options) {
        match self {
            Self::Titles(count) => options.titles = Some(count),
            Self::HeadingRows(count) => options.heading_rows = Some(count),
            Self::Footnotes(count) => options.footnotes = Some(count),
            Self::GroupBy(number) => options.group_by = number.map(Column::Number),
            Self::KeyColumns(columns) => options.key_columns = Some(columns),
        }
    }

    fn toml(&self) -> String {
        let column = |column: &Column| match column {
            Column::Number(number) => number.to_string(),
            Column::Heading(heading) => toml::Value::from(heading.as_str()).to_string(),
        };
        match self {
            Self::Titles(n)
            | Self::HeadingRows(n)
            | Self::Footnotes(n)
            | Self::GroupBy(Some(n)) => n.to_string(),
            Self::GroupBy(None) => r#""auto""#.into(),
            Self::KeyColumns(columns) if columns.is_empty() => r#""none""#.into(),
            Self::KeyColumns(columns) => {
                format!("[{}]", columns.iter().map(column).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

impl Pin {
    fn is_in_doubt(&self) -> bool {
        self.evidence.iter().any(|found| found.standing == Standing::InDoubt)
    }
}

pub(super) fn pins(document: &Document, report: &Report) -> Vec<Pin> {
    let rows = Rows::of(document);
    let parts = || report.parts().filter(|part| !part.segments.is_empty());
    let segments = || report.segments().filter(|segment| segment.columns > 1);
    let of_segments = segments().flat_map(|s| s.evidence.iter().chain(s.outline.evidence()));
    let all: BTreeSet<&Evidence> = parts().flat_map(|p| &p.evidence).chain(of_segments).collect();
    let pin = |key, found: Vec<Value>, is_for_key: fn(Role) -> bool| {
        let mut values = Vec::new();
        for value in found {
            values
                .extend((!values.contains(&value) && values.len() < MOST_VALUES).then_some(value));
        }
        let evidence = all.iter().copied().filter(|found| is_for_key(found.role)).copied();
        Pin { key, values, evidence: evidence.collect(), changes_pages: false }
    };
    let titles = parts().map(|part| Value::Titles(rows.shown(part.titles.clone()).count()));
    let footnotes = parts().map(|part| Value::Footnotes(part.footnote_lines(document).len()));
    let headings = segments().map(|s| Value::HeadingRows(s.column_headings(document).len()));
    let has_labels = |s: &Segment| s.outline.evidence().iter().any(|e| e.role == Role::Labels);
    let is_labelled = segments().any(has_labels);
    let group_by = segments().filter(|_| is_labelled);
    let group_by =
        group_by.map(|s| Value::GroupBy(has_labels(s).then_some(s.outline.label_column + 1)));
    vec![
        pin("titles", titles.collect(), |role| role == Role::Titles),
        pin("heading-rows", headings.collect(), |role| role == Role::Headings),
        pin("footnotes", footnotes.collect(), |role| role >= Role::Notes),
        pin("group-by", group_by.collect(), |role| role == Role::Labels),
        pin("key-columns", segments().map(key_columns).collect(), |role| role.column().is_some()),
    ]
}

/// Marks the pins that would change the result. For example, with `footnotes = 2`, two rows that
/// close one table become the footnotes of its whole page.
pub(super) fn try_out(pins: &mut [Pin], options: &Options, is_same: impl Fn(&Options) -> bool) {
    let with = |mut options: Options, pin: &&mut Pin| {
        pin.values[0].clone().set(&mut options);
        options
    };
    let is_written = |pin: &&mut Pin| pin.values.len() == 1 && !pin.is_in_doubt();
    let written: Vec<&mut Pin> = pins.iter_mut().filter(is_written).collect();
    if written.is_empty() || is_same(&written.iter().fold(options.clone(), with)) {
        return;
    }
    let mut harmless = options.clone();
    for pin in written {
        match with(harmless.clone(), &pin) {
            tried if is_same(&tried) => harmless = tried,
            _ => pin.changes_pages = true,
        }
    }
}

/// Names a key by its heading where that is unique and has no count, since a later data cut may
/// move the column.
fn key_columns(segment: &Segment) -> Value {
    let names = segment.outline.column_names();
    let column = |column: usize| {
        let name = &names[column];
        let is_unique = names.iter().filter(|other| other.eq_ignore_ascii_case(name)).count() == 1;
        match is_unique && name.starts_with(char::is_alphabetic) && !name.contains(char::is_numeric)
        {
            true => Column::Heading(name.clone()),
            false => Column::Number(column + 1),
        }
    };
    Value::KeyColumns(segment.outline.keys().iter().map(|key| column(key.column)).collect())
}

impl Inspection {
    /// Writes the roles as an `[[override]]` block of `rtfpage.toml`, for the files that match a
    /// pattern.
    ///
    /// What is in doubt, differs from table to table or would change the pages is only a comment.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_toml(&self, files: &str, out: &mut impl Write) -> io::Result<()> {
        // The blank line lets it be added to a file that does not end in one.
        writeln!(out, "\n[[override]]")?;
        writeln!(out, "files = {}", toml::Value::from(files))?;
        for pin in self.pins.iter().filter(|pin| !pin.values.is_empty()) {
            let Pin { key, values, evidence, changes_pages } = pin;
            for Evidence { role, standing, sign } in evidence {
                let column = role.column().map(|column| format!("column {} ", column + 1));
                writeln!(out, "# {}{standing}: {sign}", column.unwrap_or_default())?;
            }
            let all = values.iter().map(Value::toml).collect::<Vec<_>>().join(" or ");
            match values.len() {
                1 if *changes_pages => writeln!(out, "# {key} = {all}  # would change the pages")?,
                1 if pin.is_in_doubt() => {
                    writeln!(out, "# {key} = {all}  # settle this, and uncomment it")?
                }
                1 => writeln!(out, "{key} = {all}")?,
                _ => writeln!(out, "# {key} = {all}  # differs within the file")?,
            }
        }
        Ok(())
    }
}
