//! The parts of the display list that the preview does not show.

use crate::layout::{DisplayList, Layout, LinkTarget, Rules, time_from_unix_seconds};
use crate::rtf::document::Document;
use crate::{Fonts, Length};

/// 13:16:07 on Thursday, 29 February 2024.
const LEAP_DAY: i64 = 1_709_212_567;

fn each_page<T>(body: &str, seconds: Option<i64>, look: impl Fn(DisplayList) -> T) -> Vec<T> {
    let source = format!(r"{{\rtf1 {body}}}");
    let document = Document::read(source.as_bytes()).unwrap();
    let layout = Layout::new(&document, &Fonts::default(), Rules::WORD);
    layout.display_lists(seconds.map(time_from_unix_seconds), Length::ZERO).map(look).collect()
}

/// With `|` between lines.
fn words(list: DisplayList) -> String {
    let lines = list.texts.chunk_by(|one, next| one.baseline == next.baseline);
    lines
        .map(|line| line.iter().map(|text| text.text.as_str()).collect::<String>())
        .collect::<Vec<_>>()
        .join("|")
}

#[test]
fn dates_show_the_given_time() {
    for (field, text) in [
        (r#"{\field{\*\fldinst DATE \\@ "dd MMM yyyy"}}"#, "29 Feb 2024"),
        (r#"{\field{\*\fldinst DATE \\@ ddMMMyy \\* Upper}{\fldrslt 1{\b JAN}99}}"#, "29FEB24"),
        (r"a{\field{\*\fldinst TIME}{\fldrslt }}b", "a1:16 PMb"),
        (r"\pard\chdate{}\chdpa", "2/29/2024Thu, Feb 29, 2024"),
        (r"{\field\fldlock{\*\fldinst DATE}{\fldrslt then}}", "then"),
        (r"{\field{\*\fldinst CREATEDATE}{\fldrslt then}}", "then"),
        (r"{\v{\field{\*\fldinst DATE}}}", ""),
        (r"{\field{\*\fldinst SEQ T \\r 7}}{\field{\*\fldinst SEQ t \\* roman}}", "7viii"),
    ] {
        assert_eq!(each_page(&format!(r"{field}\par"), Some(LEAP_DAY), words), [text], "{field}");
    }
}

#[test]
fn no_date_moves_a_line_break() {
    let body =
        r#"\pard\ri7000 on {\field{\*\fldinst DATE \\@ "dddd MMMM d"}} at the very latest\par"#;
    let lines = |days: i64| each_page(body, Some(LEAP_DAY + days * 86_400), words).remove(0);
    assert_eq!(lines(0), "onThursday|February 29at|the very latest");
    assert_eq!(lines(64), "onFriday|May 3at|the very latest");
}

#[test]
fn a_link_covers_its_words_on_each_line() {
    let body = concat!(
        r#"\pard\ri7000 see {\field{\*\fldinst{HYPERLINK "https://example.org/a b" \\l "c" \\o "tip"}}"#,
        r#"{\fldrslt the long name of it}} or {\field{\*\fldinst HYPERLINK \\l "idx1"}{\fldrslt this}}\par"#,
    );
    let links = each_page(body, None, |list| {
        let link = |link: &crate::layout::LinkArea| {
            let (area, texts) = (link.area, list.texts.iter());
            let texts = texts.filter(|text| (area.top..area.bottom()).contains(&text.baseline));
            let texts = texts
                .filter(|text| text.left >= area.left && text.left + text.width <= area.right());
            (texts.map(|text| text.text.clone()).collect::<String>(), link.target.clone())
        };
        list.links.iter().map(link).collect::<Vec<_>>()
    });
    let outside = LinkTarget::Outside("https://example.org/a b#c".into());
    let inside = LinkTarget::Bookmark("IDX1".into());
    let expected = [("the long", outside.clone()), ("name of it", outside), ("this", inside)];
    assert_eq!(links, [expected.map(|(text, target)| (text.to_owned(), target))]);
}

#[test]
fn bookmarks_and_contents_entries_stand_once_on_their_page() {
    let rows = r"\trowd\cellx3000\pard\intbl b\cell\row".repeat(60);
    let body = format!(
        r"{{\upr{{\*\bkmkstart IDX}}{{\*\ud{{\*\bkmkstart IDX}}}}}}\trowd\trhdr\cellx3000\pard\intbl
        {{\plain\tc\v\fs22 Age \u8805? 65 \'e9 \tcf67 \tcl2 }}{{\tc\v  \tcl3 }}a\cell\row{rows}
        \pard{{\field{{\*\fldinst TC Notes \\l 4}}}}c\par{{\*\bkmkstart end}}"
    );
    let pages = each_page(&body, None, |list| {
        let anchors = list.anchors.iter().map(|anchor| anchor.name.clone());
        let entries = list.contents.iter().map(|entry| format!("{} {}", entry.level, entry.title));
        anchors.chain(entries).collect::<Vec<_>>()
    });
    assert_eq!(pages, [["IDX", "2 Age ≥ 65 é"], ["END", "4 Notes"]]);
}

#[test]
fn a_contents_entry_skips_as_many_fallback_signs_as_are_in_force() {
    let titles = each_page(r"\uc0{\tc \u233 a{\uc2\u233 xxb}\u233 c}d\par", None, |list| {
        list.contents[0].title.clone()
    });
    assert_eq!(titles, ["éaébéc"]);
}
