use graph_files::{Decimal, DecimalError, Total};
use proptest::prelude::*;

fn total(terms: &[&str]) -> String {
    terms.iter().map(|term| term.parse::<Decimal>().unwrap()).sum::<Total>().to_string()
}

#[test]
fn totals_are_exact() {
    assert_eq!(total(&[]), "0");
    assert_eq!(total(&["0.1", "0.2", "-0"]), "0.3");
    assert_eq!(total(&["18446744073709551615", "18446744073709551615"]), "36893488147419103230");
    assert_eq!(total(&["1e1000", "-1e-1000", "-1e1000"]), "-1e-1000");
    assert_eq!(total(&["1e-8", "2E-8"]), "0.00000003");
}

#[test]
fn only_numbers_parse() {
    for text in ["", ".", "-", "1e", "e1", "1.2.3", "0x10", "1_000", "--1", "１"] {
        assert_eq!(text.parse::<Decimal>(), Err(DecimalError::Malformed), "{text}");
    }
    assert_eq!("1".repeat(39).parse::<Decimal>(), Err(DecimalError::TooPrecise));
    assert_eq!(format!("{}1.{}", "0".repeat(50), "0".repeat(50)).parse(), Ok(Decimal::from(1)));
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn decimals_agree_with_floats(a: f64, b: f64) {
        let [x, y]: [Decimal; 2] = [format!("{a:e}").parse()?, b.to_string().parse()?];
        prop_assert_eq!((x.partial_cmp(&y), x.to_f64()), (a.partial_cmp(&b), a));
        prop_assert_eq!(serde_json::from_str::<Decimal>(&serde_json::to_string(&x)?)?, x);
    }

    #[test]
    fn totals_agree_with_integers(terms: Vec<i64>) {
        let total: Total = terms.iter().map(|&term| Decimal::from(term)).sum();
        prop_assert_eq!(total.to_string(), terms.iter().map(|&term| i128::from(term)).sum::<i128>().to_string());
    }
}
