//! Tables that count subjects by nested terms.

use fastrand::Rng;

use super::{arm_headings, counts, protocol, source, titled};
use crate::support::sas::{Cell, Dialect, Paper, Report, Row, Table, escape, raw, text};

/// One term a line, as RTF, indented by one space a level.
const EVENTS: &str = r"Gastrointestinal Disorders
 Nausea
 Diarrhoea
 Vomiting
 Constipation
 Abdominal pain upper
 Dyspepsia
 Gastrooesophageal reflux disease
 Dry mouth
 Pancreatitis acute [a]
Infections and Infestations
 Nasopharyngitis
 Upper respiratory tract infection
 Urinary tract infection
 Bronchitis
 Influenza
 Sinusitis
 Infective exacerbation of chronic obstructive airways disease
 Pneumonia [a]
Nervous System Disorders
 Headache
 Dizziness
 Somnolence
 Paraesthesia
 Tremor
General Disorders and Administration Site Conditions
 Fatigue
 Oedema peripheral
 Pyrexia
 Asthenia
Investigations
 Alanine aminotransferase increased{\super b}
 Aspartate aminotransferase increased{\super b}
 Blood creatine phosphokinase increased
 Weight decreased
 Blood creatinine increased
 Glomerular filtration rate decreased
 Gamma-glutamyltransferase increased
 Electrocardiogram QT prolonged
 N-terminal prohormone brain natriuretic peptide increased
 Blood alkaline phosphatase increased
 Blood bilirubin increased
 Neutrophil count decreased
 Platelet count decreased
 Lipase increased
 Blood pressure increased
 Haemoglobin decreased
Musculoskeletal and Connective Tissue Disorders
 Arthralgia
 Back pain
 Myalgia
 Muscle spasms
Renal and Urinary Disorders
 Proteinuria
 Haematuria
 Dysuria
 Pollakiuria
 Nocturia
 Nephrolithiasis
 Acute kidney injury
Skin and Subcutaneous Tissue Disorders
 Rash
 Pruritus
 Alopecia
 Palmar-plantar erythrodysaesthesia syndrome
 Drug reaction with eosinophilia and systemic symptoms*
Neoplasms Benign, Malignant and Unspecified (Including Cysts and Polyps)
 Basal cell carcinoma
Vascular Disorders
 Hypertension
 Hot flush
 Deep vein thrombosis*";

const MEDICATIONS: &str = "ALIMENTARY TRACT AND METABOLISM
 Drugs for acid related disorders
  Proton pump inhibitors
   Omeprazole
   Pantoprazole sodium sesquihydrate
   Esomeprazole magnesium
   Lansoprazole
  Combinations and complexes of aluminium, calcium and magnesium compounds
   Aluminium hydroxide, magnesium carbonate and sodium alginate oral suspension
   Calcium carbonate
 Drugs used in diabetes
  Biguanides
   Metformin hydrochloride
  Insulins and analogues for injection, intermediate- or long-acting combined with fast-acting
   Insulin aspart with insulin aspart protamine, crystalline suspension
   Insulin lispro
  Sulfonylureas
   Gliclazide
   Glimepiride
CARDIOVASCULAR SYSTEM
 Agents acting on the renin-angiotensin system
  ACE inhibitors, plain
   Ramipril
   Lisinopril
   Enalapril maleate
   Perindopril arginine
  Angiotensin II receptor blockers in combination with calcium channel blockers
   Amlodipine besilate, hydrochlorothiazide and olmesartan medoxomil
   Amlodipine and valsartan
 Beta blocking agents
  Beta blocking agents, selective
   Bisoprolol fumarate
   Metoprolol succinate
   Atenolol
   Nebivolol
 Lipid modifying agents
  HMG CoA reductase inhibitors
   Atorvastatin calcium
   Rosuvastatin
   Simvastatin
   Pravastatin sodium
NERVOUS SYSTEM
 Analgesics
  Anilides
   Paracetamol
   Caffeine, chlorphenamine maleate, paracetamol and phenylephrine hydrochloride
  Opioids in combination with non-opioid analgesics
   Codeine phosphate and paracetamol
   Paracetamol and tramadol hydrochloride
 Psychoanaleptics
  Selective serotonin reuptake inhibitors
   Sertraline
   Escitalopram oxalate
   Fluoxetine
SYSTEMIC HORMONAL PREPARATIONS, EXCLUDING SEX HORMONES AND INSULINS
 Corticosteroids for systemic use
  Glucocorticoids
   Prednisolone
   Dexamethasone
   Methylprednisolone sodium succinate
 Thyroid therapy
  Thyroid hormones
   Levothyroxine sodium";

struct Term {
    level: usize,
    name: &'static str,
    subjects: [u32; 2],
}

/// Counts for an outline. A class has at least as many subjects as its largest member, and at most their sum.
fn counted(outline: &'static str, seed: u64) -> Vec<Term> {
    let mut rng = Rng::with_seed(seed);
    let mut terms: Vec<Term> = outline
        .lines()
        .map(|line| Term {
            level: line.len() - line.trim_start().len(),
            name: line.trim_start(),
            subjects: [0; 2],
        })
        .collect();
    for index in (0..terms.len()).rev() {
        let level = terms[index].level;
        let members = terms[index + 1..]
            .iter()
            .take_while(|term| term.level > level)
            .filter(|term| term.level == level + 1);
        let rank =
            terms[..index].iter().rev().take_while(|term| term.level == level).count() as u32;
        let subjects = [0, 1].map(|arm| {
            let subjects = members.clone().map(|term| term.subjects[arm]);
            match subjects.clone().max() {
                Some(largest) => largest + (subjects.sum::<u32>() - largest) * 2 / 3,
                None => rng.u32(12..=26) / (rank + 1) - u32::from(rank < 11 && arm == 0),
            }
        });
        terms[index].subjects = [subjects[0], subjects[1].max(1)];
    }
    terms
}

/// A first row for all terms together, then each class after a spacer.
fn table(
    heading: Cell,
    any: &str,
    any_subjects: [u32; 2],
    terms: &[Term],
    label: impl Fn(&Term) -> Cell,
) -> Table {
    let row =
        |label: Cell, subjects| Row::from([label].into_iter().chain(counts(subjects).map(text)));
    let mut table = Table::new([4260, 1700, 1700, 1700])
        .align("lccc")
        .heading(arm_headings(heading))
        .row(row(text(any), any_subjects));
    for term in terms {
        if term.level == 0 {
            table = table.row(Row::spacer());
        }
        table = table.row(row(label(term), term.subjects));
    }
    table
}

fn portrait() -> Report {
    protocol(Dialect::BodyTitle).paper(Paper::LETTER).font("Times New Roman", 20)
}

pub fn adverse_events() -> Report {
    let heading = text("System Organ Class\n   Preferred Term");
    let label = |term: &Term| raw("   ".repeat(term.level) + term.name);
    let title = "Treatment-Emergent Adverse Events by System Organ Class and Preferred Term";
    titled(portrait(), "Table 14.3.1.2", title, "Safety Population")
        .footnote("A subject is counted once in each system organ class and once for each preferred term.")
        .footnote("[a] Includes at least one serious event.")
        .footnote(raw(r"{\super b} Reviewed by the hepatic adjudication committee."))
        .footnote("* Led to withdrawal of the study drug in at least one subject.")
        .table(table(heading, "Subjects with any event", [139, 191], &counted(EVENTS, 7), label))
}

pub fn medications_hanging() -> Report {
    medications("Table 14.1.5.1", |term| {
        raw(format!(r"\fi-100\li{} {}", 100 + 200 * term.level, escape(term.name)))
    })
}

pub fn medications_spaced() -> Report {
    medications("Table 14.1.5.2", |term| text("    ".repeat(term.level) + term.name))
}

fn medications(number: &str, label: impl Fn(&Term) -> Cell) -> Report {
    let heading = text("Anatomical Group / Therapeutic Class /\nChemical Class / Preferred Name");
    titled(
        portrait(),
        number,
        "Concomitant Medications by Class and Preferred Name",
        "Safety Population",
    )
    .footnote("A subject is counted once at each level.")
    .footnote(source("t_cm"))
    .table(table(
        heading,
        "Subjects with any medication",
        [171, 208],
        &counted(MEDICATIONS, 8),
        label,
    ))
}
