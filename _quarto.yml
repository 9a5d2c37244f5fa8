project:
  type: website
  output-dir: _docs
website:
  title: cotpi
  search: true
  sidebar:
    style: docked
    contents:
      - text: Home
        href: nbs/index.ipynb
      - section: Tutorial
        contents:
          - nbs/tutorial_couplings.ipynb
          - nbs/tutorial_covariates.ipynb
          - nbs/tutorial_trial.ipynb
          - nbs/tutorial_resolution.ipynb
          - nbs/explore.ipynb
          - nbs/why_debias.ipynb
          - section: How to
            contents:
              - nbs/howto_harm.ipynb
              - nbs/howto_observational.ipynb
              - nbs/howto_designs.ipynb
              - nbs/howto_estimand.ipynb
      - section: Components
        contents:
          - section: Wavelets
            contents:
              - nbs/00_arrays.ipynb
              - nbs/01_daubechies.ipynb
              - nbs/02_basis.ipynb
              - nbs/03_coefficients.ipynb
              - nbs/04_besov.ipynb
              - nbs/05_levels.ipynb
              - nbs/06_density.ipynb
          - section: Trials and transport
            contents:
              - nbs/07_estimands.ipynb
              - nbs/08_columns.ipynb
              - nbs/09_covariates.ipynb
              - nbs/10_design.ipynb
              - nbs/11_trial.ipynb
              - nbs/12_transport.ipynb
              - nbs/13_resampling.ipynb
              - nbs/14_ranks.ipynb
              - nbs/15_workers.ipynb
              - nbs/16_inference.ipynb
              - nbs/17_published.ipynb
          - section: Debiasing
            contents:
              - nbs/18_scores.ipynb
              - nbs/19_terms.ipynb
              - nbs/20_shrinkage.ipynb
              - nbs/21_regression.ipynb
              - nbs/22_location.ipynb
              - nbs/23_indices.ipynb
              - nbs/24_laws.ipynb
              - nbs/25_curves.ipynb
              - nbs/26_nodes.ipynb
              - nbs/27_grids.ipynb
              - nbs/28_quadratic.ipynb
              - nbs/29_makarov.ipynb
              - nbs/30_atoms.ipynb
              - nbs/31_general.ipynb
              - nbs/32_folds.ipynb
              - nbs/33_debiased.ipynb
              - nbs/34_propensity.ipynb
          - section: The interface
            contents:
              - nbs/35_drawing.ipynb
              - nbs/36_results.ipynb
              - nbs/37_analysis.ipynb
              - nbs/38_api.ipynb
              - nbs/39_distribution.ipynb
              - nbs/40_simulations.ipynb
              - nbs/41_experiments.ipynb
              - nbs/42_slices.ipynb
              - nbs/43_plots.ipynb
              - nbs/44_sweep.ipynb
              - nbs/45_explorer.ipynb
      - section: Evidence
        contents:
          - nbs/evidence_paper.ipynb
          - nbs/evidence_published.ipynb
          - nbs/evidence_accuracy.ipynb
          - nbs/evidence_questions.ipynb
          - nbs/evidence_speed.ipynb
      - nbs/limits.ipynb
      - nbs/contributing.ipynb
format:
  html:
    theme: default
    css: nbs/site.css
    toc: true
