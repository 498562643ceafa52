site_name: shelljoint
site_dir: build/site
use_directory_urls: false  # so that the site opens from a folder, with no server
strict: true

theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from the internet

extra_css: [site.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - index.md
      - install.md
      - tutorial.md
      - verify.md
      - check-a-truss.md
  - Joints:
      - joint.md
      - truss.md
      - bolts.md
      - connections.md
      - frame-forces.md
      - tubular.md
      - hot-spots.md
      - t-stub.md
      - i-section-end-plate.md
      - end-plate.md
      - stub.md
      - laced-column.md
  - Input and output:
      - case-files.md
      - catalogue.md
      - data-files.md
      - limits.md
      - history.md
      - results.md
      - probes.md
      - paraview.md
      - notices.md
      - sweeps.md
      - studies.md
      - fit.md
      - formula-study.md
      - export.md
      - python.md
      - api.md
  - Design checks:
      - The command; gussets, flanges and bases: design-checks.md
      - calculation-report.md
      - Hollow sections: design-checks-hollow.md
      - Any joint: joint-checks.md
      - T-stubs and I sections: design-checks-bolted.md
      - Cold-formed members: design-checks-cold-formed.md
  - Background:
      - modelling.md
      - validation.md
      - speed.md
      - bibliography.md
      - errata.md
      - extending.md
