/** What denoising and the repairs add to a name. */
export const CLEANED_SUFFIX = '-denoised';
