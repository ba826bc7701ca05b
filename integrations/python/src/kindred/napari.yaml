name: kindred-denoise
display_name: Kindred
contributions:
  commands:
    - id: kindred-denoise.denoise
      title: Denoise with Kindred
      python_name: kindred._napari:DenoiseWidget
  widgets:
    - command: kindred-denoise.denoise
      display_name: Denoise
