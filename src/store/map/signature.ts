// How a map file is known, apart from the code that reads one.

export const MAP_TAG = '!net.openhft.chronicle.map.';
export const MAP_TAG_AT = 12;
