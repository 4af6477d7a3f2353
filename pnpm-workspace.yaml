packages:
  - packages/*
  - apps/*
lockfileIncludeTarballUrl: false
confirmModulesPurge: false
ignoredBuiltDependencies:
  - esbuild
