//! `docx --in-text`: each output once, free of its pages, for a writer to paste into a report.
//!
//! The model says what there is. That is set in the styles and on the paper of the result, as a new
//! body for the document, which is then written and read back like any other.

mod captions;
mod check;
mod paragraphs;
mod tables;
mod widths;

use rustc_hash::FxHashMap;

use self::captions::Captions;
use self::check::DataRows;
use self::paragraphs::Composer;
use super::{Docx, DocxOptions};
use crate::layout::{Layout, Rules};
use crate::model::Hints;
use crate::model::in_text::{Exhibit, Item};
use crate::ops::extract::unpaginated::Unpaginated;
use crate::ops::roles;
use crate::render::{Passage, Role, StyleSheet, write_in_text};
use crate::rtf::document::{CharFormat, Document, Excerpt, SectionFormat};
use crate::{Diagnostic, Error, Options, verify};

pub(super) fn in_text(
    source: &[u8],
    options: &Options,
    asked: &DocxOptions,
) -> Result<Docx, Error> {
    let (unpaginated, _) = Unpaginated::of(source, options)?;
    let mut document = Document::read(&unpaginated.source)?;
    let report = roles::read(&document, options, &Hints::default())?;
    let output = report.output(&document, options);
    let (exhibits, mut expected) = (output.exhibits(), DataRows::of(output));
    let is_unread = report.sheets.iter().any(|sheet| sheet.is_unread_listing(&document));
    let template = asked.template.as_ref();
    let papers = document.sections.iter().filter(|section| !section.blocks.is_empty());
    let widest = papers.map(|section| section.format.paper).max_by_key(|paper| paper.text_width());
    let paper = template.map(|template| template.paper).or(widest).unwrap_or_default();
    let usual = Role::ALL.map(usual_formats(&document, &exhibits));
    let sheet = StyleSheet::new(&mut document, template, |role| usual[role as usize]);

    let mut composer = Composer::new(&mut document, &sheet, usual, paper, template.is_some());
    let tables = exhibits.iter().flat_map(|exhibit| &exhibit.items).filter_map(Item::table);
    let (fitted, mut diagnostics) = widths::choose(&mut composer, &Vec::from_iter(tables), options);
    let (mut fitted, mut captions) = (fitted.into_iter(), Captions::new(asked));
    for exhibit in &exhibits {
        exhibit.lead.iter().for_each(|text| composer.add_text(text, false));
        let source_note = captions.add(&mut composer, exhibit);
        for (position, item) in exhibit.items.iter().enumerate() {
            // A footnote stays with what it explains.
            let is_noted = match exhibit.items.get(position + 1) {
                Some(next) => matches!(next, Item::Note(_)),
                None => source_note.is_some(),
            };
            match item {
                Item::Subtitle(line) => composer.add_line(line, Role::Subtitle, true),
                Item::Note(line) => composer.add_line(line, Role::Footnote, is_noted),
                Item::Text(text) => composer.add_text(text, is_noted),
                Item::Typed(line) => {
                    let heads_table =
                        matches!(exhibit.items.get(position + 1), Some(Item::Table(_)));
                    composer.add_typed(line, heads_table || is_noted);
                }
                Item::Table(table) => {
                    let fit = fitted.next().unwrap_or_default();
                    let rows = composer.rows(table, &fit, is_noted);
                    expected.check_off(composer.document, table, &rows)?;
                    composer.add(Passage::Table { rows: rows.len(), widths: fit.widths }, rows);
                }
            }
        }
        source_note.inspect(|note| composer.add_line(note, Role::Footnote, false));
    }
    // The reader has warned already of a field that it cannot work out at all.
    let is_said = composer.document.doubts.iter().any(|doubt| doubt.message.contains("a field"));
    diagnostics.extend(expected.finish()?.filter(|_| !is_said));
    diagnostics.extend(widths::wrapped_listing(&composer, options));
    diagnostics.extend(is_unread.then(|| {
        Diagnostic::note(
            "no-table",
            "plain text stays as it is typed, with the titles of each page, since no rows under ruled headings were found in it",
            "Rule the headings with PROC REPORT's HEADLINE.",
        )
    }));
    let (body, passages) = composer.finish();
    document.replace_body(body, SectionFormat { paper, ..SectionFormat::default() });
    diagnostics.extend(widths::broken_words(&document, options));

    let layout = Layout::new(&document, &options.fonts, Rules::WORD);
    let (bytes, warnings) = write_in_text(&document, &layout, &passages, &sheet)?;
    verify::docx::check(&document, &bytes)?;
    diagnostics.extend(warnings);
    Ok(Docx { bytes, pages: layout.pages().len(), diagnostics })
}

/// For each role, the font, size, weight and slant that most of its text has. A role with no text has
/// those of the cells.
fn usual_formats(document: &Document, exhibits: &[Exhibit]) -> impl Fn(Role) -> CharFormat + use<> {
    let mut amounts = FxHashMap::<_, usize>::default();
    let mut count = |role: Role, text: &Excerpt| {
        for (run, text) in text.runs().filter(|(run, _)| run.is_of_source()) {
            let format = &document.char_formats[run.format];
            if !document.is_symbol_font(format) {
                let look = (role, format.font, format.half_points, format.bold, format.italic);
                *amounts.entry(look).or_default() += text.trim().len();
            }
        }
    };
    for exhibit in exhibits {
        for caption in exhibit.caption.iter() {
            caption.label.iter().for_each(|(_, label)| count(Role::Caption, label));
            count(Role::Caption, &caption.title);
        }
        for item in &exhibit.items {
            match item {
                Item::Subtitle(line) => count(Role::Subtitle, line),
                Item::Note(line) => count(Role::Footnote, line),
                Item::Text(text) => count(Role::Text, text),
                Item::Typed(_) => {}
                Item::Table(table) => {
                    for row in &table.rows {
                        let role = if row.block.is_some() { Role::Cell } else { Role::Header };
                        row.cells
                            .iter()
                            .flat_map(|cell| &cell.paragraphs)
                            .for_each(|text| count(role, text));
                    }
                }
            }
        }
    }
    move |role| {
        let of = |role: Role| {
            let looks = amounts.iter().filter(|((of, ..), amount)| *of == role && **amount > 0);
            looks.max_by_key(|(look, amount)| (**amount, **look)).map(|(look, _)| *look)
        };
        let found = [role, Role::Cell, Role::Caption].into_iter().find_map(of);
        found.map_or_else(CharFormat::default, |(_, font, half_points, bold, italic)| CharFormat {
            font,
            half_points,
            bold,
            italic,
            ..CharFormat::default()
        })
    }
}
