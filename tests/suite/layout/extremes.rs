//! Input that must not make the layout loop, panic or take quadratic time.

use rtfpage::Renderer;

use super::{Measured, document, in_word, measured, paragraph, row};

/// Large enough that quadratic work would take minutes.
const MANY: usize = 100_000;

fn in_both(body: &str) -> [Measured; 2] {
    [Renderer::Word, Renderer::LibreOffice].map(|renderer| measured(document(body), renderer))
}

#[test]
fn a_cell_with_no_width_takes_one_character_a_line() {
    for (width, indent) in [(0, ""), (-500, ""), (500, r"\li2000000\ri2000000\fi-5\tqdec\tx9 ")] {
        for layout in in_both(&row("", width, &format!("{indent}abc de"))) {
            assert_eq!(layout.rows[0].cells[0].lines, ["a", "b", "c", "d", "e"]);
        }
    }
}

#[test]
fn one_huge_word_splits_over_many_pages() {
    let layout = in_word(&row("", 130, &"x".repeat(MANY)));
    assert_eq!(layout.rows[0].cells[0].lines.len(), MANY);
    assert_eq!(layout.pages, MANY.div_ceil(57));
}

#[test]
fn huge_runs_of_spaces_tabs_and_joiners_end() {
    for filler in [" ", r"\tab ", r"\u8205;"] {
        for layout in
            in_both(&row(r"\trkeep", 2000, &format!(r"\tqr\tx900 a{}b", filler.repeat(MANY))))
        {
            assert!(layout.rows[0].cells[0].lines.last().unwrap().ends_with('b'));
        }
    }
}

#[test]
fn an_endless_keepn_chain_fills_its_pages() {
    let chain = r"\pard\keepn\sl-240 ".to_owned() + &r"\par".repeat(MANY);
    assert_eq!(in_word(&chain).pages, MANY.div_ceil(648 / 12));
}

#[test]
fn a_header_taller_than_the_page_leaves_one_row_a_page() {
    let header = format!(r"{{\header {}}}", paragraph("x").repeat(100));
    for layout in in_both(&(header + &row(r"\trhdr", 900, "x") + &row("", 900, "x").repeat(2))) {
        assert_eq!(layout.row_pages(), [1, 2, 3]);
    }
}

#[test]
fn absurd_sizes_and_missing_parts_are_laid_out() {
    let bodies = [
        "",
        r"\row\row",
        r"\sect\sect\page",
        r"\intbl a\cell b\cell\row",
        r"\trowd\clmrg\clvmrg\cellx9\clmrg\cellx-9\cellx5 a\cell\row",
        r"\pgwsxn0\pghsxn-5\deftab0\fs0\charscalex0\expndtw-2000000 a\tab b c\par",
        r"\sl2000000\slmult1\sb-2000000\fs32000\up2000000\pgnrestart\pgnstarts-9 a\line\chpgn\par",
    ];
    for body in bodies {
        assert!(in_both(body).iter().all(|layout| (1..=4).contains(&layout.pages)), "{body}");
    }
}

#[test]
fn a_long_table_is_the_same_on_any_number_of_threads() {
    let rows: String = (0..9000).map(|n| row(r"\trkeep", 700, &"ab ".repeat(n % 7))).collect();
    let tops = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let rows = pool.install(|| in_word(&rows)).rows;
        rows.iter().map(|row| (row.page, row.top_pt)).collect::<Vec<_>>()
    };
    assert_eq!(tops(1), tops(3));
}
