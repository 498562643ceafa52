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
      - gallery.md
  - How to:
      - verify-a-node.md
      - check-a-truss.md
      - fit-a-formula.md
      - open-in-paraview.md
      - formula-study.md
      - export.md
  - "Reference: joints":
      - joint.md
      - bolts.md
      - truss.md
      - frame-forces.md
      - tubular.md
      - connections.md
      - t-stub.md
      - i-section-end-plate.md
      - end-plate.md
      - stub.md
      - laced-column.md
  - "Reference: keys":
      - Shared tables: keys/common.md
      - joint: keys/joint.md
      - truss: keys/truss.md
      - k-joint: keys/k-joint.md
      - t-joint: keys/t-joint.md
      - x-joint: keys/x-joint.md
      - tubular: keys/tubular.md
      - flange: keys/flange.md
      - gusset: keys/gusset.md
      - column-base: keys/column-base.md
      - t-stub: keys/t-stub.md
      - i-section-end-plate: keys/i-section-end-plate.md
      - end-plate: keys/end-plate.md
      - stub: keys/stub.md
      - laced-column: keys/laced-column.md
  - "Reference: input and output":
      - case-files.md
      - catalogue.md
      - data-files.md
      - limits.md
      - history.md
      - probes.md
      - verify.md
      - hot-spots.md
      - results.md
      - calculation-report.md
      - paraview.md
      - notices.md
      - sweeps.md
      - studies.md
      - fit.md
      - python.md
      - api.md
  - Theory and evidence:
      - modelling.md
      - Design checks; gussets, flanges and bases: design-checks.md
      - Checks of hollow sections: design-checks-hollow.md
      - Checks of any joint: joint-checks.md
      - Checks of T-stubs and I sections: design-checks-bolted.md
      - Checks of cold-formed members: design-checks-cold-formed.md
      - validation.md
      - speed.md
      - bibliography.md
      - errata.md
  - Developing:
      - extending.md
