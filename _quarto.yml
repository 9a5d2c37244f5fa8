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
              - nbs/09_trial.ipynb
              - nbs/10_transport.ipynb
              - nbs/11_resampling.ipynb
              - nbs/12_ranks.ipynb
              - nbs/13_workers.ipynb
              - nbs/14_inference.ipynb
              - nbs/15_published.ipynb
          - section: Debiasing
            contents:
              - nbs/16_scores.ipynb
              - nbs/17_terms.ipynb
              - nbs/18_regression.ipynb
              - nbs/19_location.ipynb
              - nbs/20_indices.ipynb
              - nbs/21_laws.ipynb
              - nbs/22_curves.ipynb
              - nbs/23_nodes.ipynb
              - nbs/24_grids.ipynb
              - nbs/25_quadratic.ipynb
              - nbs/26_makarov.ipynb
              - nbs/27_atoms.ipynb
              - nbs/28_general.ipynb
              - nbs/29_folds.ipynb
              - nbs/30_debiased.ipynb
              - nbs/31_propensity.ipynb
          - section: The interface
            contents:
              - nbs/32_drawing.ipynb
              - nbs/33_results.ipynb
              - nbs/34_analysis.ipynb
              - nbs/35_api.ipynb
              - nbs/36_distribution.ipynb
              - nbs/37_simulations.ipynb
              - nbs/38_experiments.ipynb
              - nbs/39_slices.ipynb
              - nbs/40_plots.ipynb
              - nbs/41_sweep.ipynb
              - nbs/42_explorer.ipynb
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
    grid:
      body-width: 900px
      margin-width: 200px
