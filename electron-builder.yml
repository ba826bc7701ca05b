# `npm run package` builds the installers of the system that it runs on. See docs/installing.md.
# Kindred has no domain, hence "local". Windows knows an upgrade by this id, so it must not change.
# package.json's desktopName repeats it.
appId: local.kindred.Kindred
artifactName: ${productName}-${version}-${arch}.${ext}
directories:
  output: release
  buildResources: packaging
icon: assets/icon.png
publish: null
extraMetadata:
  # The deb cannot be built without a home page, and Kindred has none.
  homepage: about:blank

files:
  - dist/**
  - '!dist/{.built,api.*,bench-*,train-*,THIRD-PARTY-NOTICES.txt}'
  - assets/models/**
  - LICENSE
# Threads, WebAssembly, native libraries, models and the command line are ordinary files, and so is
# the package.json that marks them as modules. libvips must also be replaceable, under the LGPL.
asarUnpack:
  - '**'
  - '!dist/main.js'
extraResources:
  - from: packaging/bin
    to: bin
  - from: integrations
    to: integrations
    filter: ['imagej/*.jar', 'python/pyproject.toml', 'python/src/kindred/*.*']
afterPack: ./packaging/write-notices.js
# The native modules are prebuilt for Node-API, which Electron shares.
npmRebuild: false
allowMissingDependencies: false

electronFuses:
  # The command line is the app's own binary run as Node, which needs no display.
  runAsNode: true
  # There are no cookies, and macOS would ask for the keychain.
  enableCookieEncryption: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  loadBrowserProcessSpecificV8Snapshot: false
  grantFileProtocolExtraPrivileges: false

mac:
  target: dmg
  category: public.app-category.photography
  # Ad hoc, without which Apple silicon runs nothing. `-c.mac.identity=NAME` names a certificate.
  identity: '-'
  # Offered under "Open With", without becoming the default.
  fileAssociations:
    - { name: TIFF image, ext: [tif, tiff, btf, tf8, tf2], rank: Alternate }
    - { name: Zeiss LSM stack, ext: [lsm], rank: Alternate, role: Viewer }
    - { name: PNG image, ext: [png], rank: Alternate }
    - { name: JPEG image, ext: [jpg, jpeg, jpe, jfif], rank: Alternate }
    - { name: WebP image, ext: [webp], rank: Alternate }
    - { name: AVIF image, ext: [avif], rank: Alternate }
    - { name: HEIC image, ext: [heic, heif, hif], rank: Alternate, role: Viewer }
    - {
        name: Camera RAW image,
        ext:
          [
            dng,
            cr2,
            cr3,
            crw,
            nef,
            nrw,
            arw,
            sr2,
            srf,
            raf,
            orf,
            rw2,
            rwl,
            pef,
            srw,
            3fr,
            fff,
            erf,
            kdc,
            dcr,
            mef,
            mos,
            mrw,
            gpr,
          ],
        rank: Alternate,
        role: Viewer,
      }
    - { name: Microscope image, ext: [czi, nd2, lif, dv, r3d], rank: Alternate, role: Viewer }
    - { name: MRC image, ext: [mrc, mrcs, map, ccp4, rec, st, ali], rank: Alternate }
    - { name: FITS image, ext: [fits, fit, fts], rank: Alternate }
    - { name: NumPy array, ext: [npy], rank: Alternate }

win:
  target: nsis
nsis:
  artifactName: ${productName}-Setup-${version}-${arch}.${ext}
  # The file associations, and the `kindred` command.
  include: installer.nsh

toolsets:
  # A static runtime. The default one needs FUSE 2, which current distributions do not install.
  appimage: 1.0.3

linux:
  target: [AppImage, deb]
  # `kindred` is the command line.
  executableName: kindred-desktop
  syncDesktopName: true
  category: Graphics;Photography
  synopsis: Offline denoiser
  mimeTypes:
    [
      image/tiff,
      image/png,
      image/jpeg,
      image/webp,
      image/avif,
      image/heif,
      image/x-dcraw,
      image/fits,
    ]
deb:
  maintainer: The Kindred authors
  packageCategory: graphics
  fpm:
    # Electron needs these too, and a server may lack them.
    - --depends=libgbm1
    - --depends=libasound2t64 | libasound2
    - packaging/deb-command=/usr/bin/kindred
