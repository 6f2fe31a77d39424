//! The stage `report`: the files that are made for people and for other programs.

mod gis;
mod html;
mod keys;

use std::io;

use odlift_formats::write_matrix;

use keys::MatrixFormat;
pub(crate) use keys::Report;

use crate::Result;
use crate::load::Findings;
use crate::plan::Checker;
use crate::results::{Page, Results};
use crate::run::{Made, Role, Run, Solution, Work, made};

const PAGE: &str = "report.html";

impl Work for Report {
    fn role(&self) -> Role {
        Role::Describes
    }

    fn check(&mut self, _: &[&str], checker: &mut Checker<'_>) {
        self.check_criteria(checker);
    }

    fn vet(&self, run: &Run<'_>, findings: &mut Findings) {
        let (given, total) = (self.criteria().period_hours, run.criteria.period_hours);
        if given != 1.0 && (given - total).abs() > 1e-9 * total {
            let message =
                format!("the `periods` add up to {total} hours, and each count has its own; remove this");
            findings.refuse(run.plan, "stages.report.period_hours", &message);
        }
        if self.geopackage && run.problem.roads.geography.lines(&run.problem.network).are_absent() {
            let message = "no link has a place on the map; give the nodes' coordinates as `network.nodes`, or remove this";
            findings.refuse(run.plan, "stages.report.geopackage", message);
        }
    }

    fn files(&self, run: &Run<'_>) -> Vec<&'static str> {
        let of_estimate = self.matrix_formats.iter().map(|format| format.file().0).chain([PAGE]);
        self.gis_files().chain(of_estimate.filter(|_| run.estimates())).collect()
    }

    fn run(&self, _: &Run<'_>, _: &mut Solution) -> Result<Made<'_>> {
        made(|run, solution, results| {
            self.matrix_formats.iter().for_each(|&format| add_matrix(run, format, results));
            self.add_gis_files(run, solution, results)?;
            match html::page(run, solution, results) {
                Some(Ok(page)) => {
                    let page = results.shelf.put(Page(page));
                    results.add_file(PAGE, move |out| out.write_all(page.0.as_bytes()));
                }
                Some(Err(cause)) => run.journal.warn(&format!("{PAGE} is not written: {cause}")),
                None => {}
            }
            Ok(())
        })
    }
}

/// The estimate is worth more than one of its formats, so the run goes on without one that cannot hold it.
fn add_matrix(run: &Run<'_>, format: MatrixFormat, results: &mut Results) {
    let (name, format) = format.file();
    let is_new = results.files.iter().all(|(known, _)| *known != name);
    let Some(matrix) = results.matrix().filter(|_| is_new).map(|matrix| matrix.labelled().clone()) else {
        return;
    };
    match write_matrix(io::sink(), &matrix, format) {
        Ok(()) => results.add_file(name, move |out| write_matrix(out, &matrix, format)),
        Err(cause) => run.journal.warn(&format!("{name} is not written: {cause}")),
    }
}
