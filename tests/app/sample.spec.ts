import { expect, test } from './support/app.ts';

test.use({ viewport: { width: 1360, height: 860 } });

/** It also takes the README's screenshot, given its path in KINDRED_SCREENSHOT. */
test('opens the sample from the empty screen', async ({ app, page }) => {
  await app.start();
  await app.button('Try the sample').click();
  await expect(page).toHaveTitle('Harbour at dusk.jpg – Kindred');
  await app.actualSize();
  await expect(page.getByRole('status', { name: 'Measured noise' })).toHaveText(/noise.*\.$/i);

  const path = process.env.KINDRED_SCREENSHOT;
  if (!path) return;
  await app.drag([300, 300], [110, 380]);
  await page.mouse.move(760, 250);
  await app.readout();
  await page.screenshot({ path });
});
