//! The pages that LibreOffice makes of a DOCX, against those that were planned.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;

use crate::support::docx::converted;
use crate::support::render::{self, Page};
use crate::support::{corpus, fixture, sample};

/// For each page of Word's predicted layout, the lines in the cells of its first and last row.
/// Lines with signs are left out, since a PDF may spell those otherwise.
fn planned(rtf: &[u8]) -> Vec<Vec<String>> {
    let measured = serde_json::json!(rtfpage::measure(rtf, &Default::default()).unwrap());
    let items = |value: &Value| value.as_array().unwrap().clone();
    let mut pages = vec![Vec::new(); measured["pages"].as_u64().unwrap() as usize];
    for row in items(&measured["rows"]) {
        let lines = items(&row["cells"]).into_iter().flat_map(|cell| items(&cell["lines"]));
        let lines = lines.map(|line| line.as_str().unwrap().trim().to_owned());
        let lines = Vec::from_iter(lines.filter(|line| !line.is_empty() && line.is_ascii()));
        let page = row["page"].as_u64().unwrap() as usize;
        pages[page - 1].extend((!lines.is_empty()).then_some(lines));
    }
    let ends = |rows: &Vec<Vec<String>>| {
        rows.first().into_iter().chain(rows.last()).flatten().cloned().collect()
    };
    pages.iter().map(ends).collect()
}

/// For each file, whether LibreOffice gives it the planned pages.
fn keep_plans(paths: &[PathBuf], plans: &[Vec<Vec<String>>]) -> Vec<bool> {
    let folder = tempfile::tempdir().unwrap();
    // Each batch has its own time limit.
    paths.chunks(100).for_each(|paths| render::convert(folder.path(), paths));
    let keeps = |(path, plan): (&PathBuf, &Vec<Vec<String>>)| {
        let pages =
            render::read_pdf(&folder.path().join(path.with_extension("pdf").file_name().unwrap()));
        let has =
            |(page, lines): (&Page, &Vec<String>)| lines.iter().all(|line| page.contains(line));
        pages.len() == plan.len() && pages.iter().zip(plan).all(has)
    };
    paths.iter().zip(plans).map(keeps).collect()
}

/// Of the `reports` that keep their plan as RTF once they are paginated, the share that do as DOCX.
fn share_with_the_same_pages(reports: &[Vec<u8>]) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let paths = |name: &str| {
        Vec::from_iter(
            (0..reports.len()).map(|at| folder.path().join(name.replace('#', &at.to_string()))),
        )
    };
    let (rtf, docx, mut plans) = (paths("#.rtf"), paths("#.docx"), Vec::new());
    for (index, report) in reports.iter().enumerate() {
        let paginated = rtfpage::paginate(report, &Default::default()).unwrap().rtf;
        fs::write(&rtf[index], &paginated).unwrap();
        fs::write(&docx[index], converted(&paginated).bytes).unwrap();
        plans.push(planned(&paginated));
    }
    let as_rtf = keep_plans(&rtf, &plans);
    let share = |whose: &str, paths: &[PathBuf]| {
        let kept = keep_plans(paths, &plans);
        let [all, long] = [1, 2].map(|least| {
            let counted = (0..kept.len()).filter(|at| as_rtf[*at] && plans[*at].len() >= least);
            [counted.clone().filter(|at| kept[*at]).count(), counted.count()]
        });
        println!(
            "{whose}: {} of {}; with several pages, {} of {}",
            all[0], all[1], long[0], long[1]
        );
        all[0] as f64 / all[1] as f64
    };
    if sample::is_exhaustive() {
        fs::create_dir(folder.path().join("own")).unwrap();
        rtf.chunks(100).for_each(|rtf| render::convert_to_docx(&folder.path().join("own"), rtf));
        share("LibreOffice", &paths("own/#.docx"));
    }
    share("rtfpage", &docx)
}

#[test]
#[ignore = "needs LibreOffice and the corpus"]
fn a_docx_has_the_pages_of_its_rtf() {
    if sample::is_exhaustive() {
        let reports =
            Vec::from_iter(corpus::files_of_both().iter().map(|path| fs::read(path).unwrap()));
        assert!(share_with_the_same_pages(&reports) >= 0.95);
    } else {
        let reports =
            ["adverse-events", "demographics", "medications", "tagsets", "titles-in-table"];
        assert_eq!(share_with_the_same_pages(&reports.map(fixture)), 1.0);
    }
}
