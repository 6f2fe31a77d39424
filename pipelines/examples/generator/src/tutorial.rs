//! The example `city` as an agency would hand it over: a Visum export and a count sheet, with three faults.

use odlift_core::Result;

use crate::{Plan, Town};

/// Visum's number for each is its place here, from 1.
const LINK_TYPES: [&str; 4] = ["motorway", "arterial", "collector", "local"];

/// This bridge is coded with 15 km/h in place of 50.
const MISCODED_ROAD: usize = 130;
/// This counter saw only two vehicles in five.
const BROKEN_COUNTER: &str = "S10-NB";
/// This count lost its second digit when it was typed.
const MISTYPED_COUNT: &str = "S66-WB";

impl Town {
    /// The example `tutorial`.
    pub fn for_tutorial() -> Result<Self> {
        let city = Self::generate(&Plan::default())?;
        let files = vec![
            ("model.net", city.visum_network()),
            ("am.mtx", city.visum_matrix()),
            ("survey.csv", city.count_sheet()),
        ];
        Ok(Self { files, figures: city.figures })
    }

    /// The rows of one of the town's own tables, which has `N` columns.
    fn rows<const N: usize>(&self, file: &str) -> Vec<[&str; N]> {
        let lines = self.files.iter().filter(|(name, _)| *name == file).flat_map(|(_, text)| text.lines());
        let cells = lines.skip(1).map(|line| line.split(',').collect::<Vec<_>>());
        cells.map(|cells| cells.try_into().expect("the table has this many columns")).collect()
    }

    fn visum_network(&self) -> String {
        let (mut nodes, mut zones, mut links, mut connectors) = (vec![], vec![], vec![], vec![]);
        for [node, x, y, zone] in self.rows("nodes.csv") {
            if zone.is_empty() { &mut nodes } else { &mut zones }.push(format!("{node};{x};{y}"));
        }
        for (index, row) in self.rows("links.csv").into_iter().enumerate() {
            let ([_, from, to, link_type, km, capacity, minutes, _, _], road) = (row, index / 2 + 1);
            if let Some(place) = LINK_TYPES.iter().position(|&name| name == link_type) {
                let true_speed = 5.0 * (60.0 * number(km) / number(minutes) / 5.0).round();
                let speed = if road == MISCODED_ROAD { 15.0 } else { true_speed };
                links.push(format!("{road};{from};{to};{};B,C;{km}km;{capacity};{speed}km/h", place + 1));
            } else {
                // Zones are numbered before all other nodes.
                let (zone, node, way) =
                    if number(from) < number(to) { (from, to, 'O') } else { (to, from, 'D') };
                connectors.push(format!("{zone};{node};{way};C;{km}km;{:.0}s", 60.0 * number(minutes)));
            }
        }
        let link_types =
            LINK_TYPES.iter().zip(1..).map(|(name, number)| format!("{number};{name}")).collect();
        let tables = [
            ("VERSION:VERSNR;FILETYPE;LANGUAGE;UNIT", vec!["10.000;Net;ENG;KM".to_owned()]),
            ("TSYS:CODE;NAME;TYPE;PCU", vec!["B;Bus;PuT;1".to_owned(), "C;Car;PrT;1".to_owned()]),
            ("NODE:NO;XCOORD;YCOORD", nodes),
            ("ZONE:NO;XCOORD;YCOORD", zones),
            ("LINKTYPE:NO;NAME", link_types),
            ("LINK:NO;FROMNODENO;TONODENO;TYPENO;TSYSSET;LENGTH;CAPPRT;V0PRT", links),
            ("CONNECTOR:ZONENO;NODENO;DIRECTION;TSYSSET;LENGTH;T0_TSYS(C)", connectors),
        ];
        let tables = tables.map(|(header, rows)| format!("\n${header}\n{}\n", rows.join("\n")));
        format!("$VISION\n* A synthetic town\n{}", tables.concat())
    }

    fn visum_matrix(&self) -> String {
        let cells: Vec<_> = self.rows::<3>("prior.csv").iter().map(|cell| cell.join(" ")).collect();
        format!("$O;D3\n* Synthetic trips, from and to\n7.00 8.00\n* Factor\n1.00\n{}\n", cells.join("\n"))
    }

    /// The evening's column is there to be passed over: it is the morning's way back, a little busier.
    fn count_sheet(&self) -> String {
        let links = self.rows::<9>("links.csv");
        let counts = [self.rows::<3>("counts.csv"), self.rows("validation.csv")].concat();
        let row = |(index, &[id, link, count]): (usize, &[&str; 3])| {
            let counter = format!("S{:02}-{}", index / 2 + 1, &id[id.len() - 2..]);
            let [_, from, to, ..] = links[number(link) as usize - 1];
            let morning = match counter.as_str() {
                BROKEN_COUNTER => format!("{:.0}", 0.4 * number(count)),
                MISTYPED_COUNT => [&count[..1], &count[2..]].concat(),
                _ => count.to_owned(),
            };
            format!("{counter};{from};{to};{morning};{:.0}\n", 1.07 * number(counts[index ^ 1][2]))
        };
        let rows: String = counts.iter().enumerate().map(row).collect();
        format!(
            "Spring survey (synthetic), vehicles an hour;;;;\n;;;;\nSite;Upstream;Downstream;AM peak;PM peak\n{rows}"
        )
    }
}

fn number(cell: &str) -> f64 {
    cell.parse().expect("the generator wrote a number here")
}
