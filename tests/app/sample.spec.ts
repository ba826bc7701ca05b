import { expect, test } from './support/app.ts';

test('opens the sample from the empty screen, and begins to clean it', async ({ app, page }) => {
  await app.start();
  await app.button('Try the sample').click();
  await expect(page).toHaveTitle('Harbour at dusk.jpg – Kindred');
  await expect(page.getByRole('status', { name: 'Measured noise' })).toContainText('Coarse noise');
  await expect(app.viewer).toHaveAttribute('data-has-result', 'true');
});
