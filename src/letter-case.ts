/** Turns stdDev into std_dev, as columns are named. */
export const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Turns stdDev into STD_DEV, as the values of GraphQL enums are named. */
export const constantCase = (name: string): string => snakeCase(name).toUpperCase();

/** Returns a name without its letter case, dashes, underscores and spaces, so that stdDev matches STD_DEV and std-dev. */
export const withoutCase = (name: string): string => name.toLowerCase().replace(/[-_\s]/g, "");

export const capitalised = (name: string): string => name[0].toUpperCase() + name.slice(1);
