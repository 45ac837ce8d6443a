//! The built-in network: thirty European cities, each linked to its four nearest.

use std::collections::BTreeMap;

use ss_core::{Legend, Network, NetworkError, NodeId, Position};

/// Name, latitude and longitude.
#[rustfmt::skip]
const CITIES: [(&str, f64, f64); 30] = [
    ("Amsterdam", 52.37, 4.90), ("Athens", 37.98, 23.73), ("Barcelona", 41.39, 2.17),
    ("Belgrade", 44.79, 20.45), ("Berlin", 52.52, 13.40), ("Bordeaux", 44.84, -0.58),
    ("Bucharest", 44.43, 26.10), ("Budapest", 47.50, 19.04), ("Copenhagen", 55.68, 12.57),
    ("Dublin", 53.35, -6.26), ("Edinburgh", 55.95, -3.19), ("Frankfurt", 50.11, 8.68),
    ("Helsinki", 60.17, 24.94), ("Istanbul", 41.01, 28.98), ("Kyiv", 50.45, 30.52),
    ("Lisbon", 38.72, -9.14), ("London", 51.51, -0.13), ("Madrid", 40.42, -3.70),
    ("Marseille", 43.30, 5.37), ("Milan", 45.46, 9.19), ("Oslo", 59.91, 10.75),
    ("Paris", 48.86, 2.35), ("Prague", 50.08, 14.44), ("Riga", 56.95, 24.11),
    ("Rome", 41.90, 12.50), ("Sofia", 42.70, 23.32), ("Stockholm", 59.33, 18.07),
    ("Warsaw", 52.23, 21.01), ("Zagreb", 45.81, 15.98), ("Zürich", 47.38, 8.54),
];

/// The great-circle distance, to the kilometre.
fn kilometres(a: usize, b: usize) -> u64 {
    let [(north_a, east_a), (north_b, east_b)] =
        [a, b].map(|city| (CITIES[city].1.to_radians(), CITIES[city].2.to_radians()));
    let cosine =
        north_a.sin() * north_b.sin() + north_a.cos() * north_b.cos() * (east_a - east_b).cos();
    (6371.0 * cosine.acos()).round() as u64
}

pub(crate) fn europe() -> Result<(Network<u64>, Legend), NetworkError> {
    let (mut legend, mut links) = (Legend::new(), BTreeMap::new());
    for (city, &(name, latitude, longitude)) in CITIES.iter().enumerate() {
        legend.set_name(NodeId(city as u64), name);
        // At Europe's latitude a degree eastward is about two thirds of one northward.
        legend
            .set_position(NodeId(city as u64), Position { x: longitude * 2.0 / 3.0, y: latitude });
        let mut others: Vec<usize> = (0..CITIES.len()).filter(|&other| other != city).collect();
        others.sort_by_key(|&other| kilometres(city, other));
        links.extend(
            others[..4]
                .iter()
                .map(|&other| ((city.min(other), city.max(other)), kilometres(city, other))),
        );
    }
    Ok((
        Network::from_links(
            links.into_iter().map(|((a, b), length)| (a as u64, b as u64, length)),
        )?,
        legend,
    ))
}
