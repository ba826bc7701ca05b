import { expect, test } from './support/app.ts';

test('opens the sample with the default settings, and begins to clean it', async ({
  app,
  page,
}) => {
  await app.startWithPhoto({ width: 16, height: 16 });
  await app.slide('Strength', 'Home');
  await app.menu('Close Image');
  await app.button('Try the sample').click();
  await expect(page).toHaveTitle('Harbour at dusk.jpg – Kindred');
  await expect(app.slider('Strength')).toHaveValue('1');
  await expect(page.getByRole('status', { name: 'Measured noise' })).toContainText('Coarse noise');
  await expect(app.viewer).toHaveAttribute('data-has-result', 'true');
});
