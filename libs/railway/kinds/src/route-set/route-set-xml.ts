import type { RouteSet, Section } from './route-set';

function element(name: string, content: string | undefined): string {
  return content === undefined ? '' : `<${name}>${content}</${name}>`;
}

function field(name: string, value: string | number | undefined): string {
  return element(
    name,
    value?.toString().replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`),
  );
}

function section(name: string, value: Section | undefined): string {
  const station = value?.stationInformation;
  const information =
    station &&
    field('StationCode', station.stationCode) +
      field('StationUICCode', station.stationUICCode) +
      field('CommercialTrackID', station.commercialTrackId);
  return element(
    name,
    value && field('SectionID', value.sectionId) + element('StationInformation', information),
  );
}

/** A route set as an XML message. A field that is absent is left out, even a mandatory one. */
export function routeSetXml(route: Partial<Omit<RouteSet, 'routeType'>> & { routeType?: string }): string {
  const lines = [
    field('MessageID', route.messageId),
    field('TimeStamp', route.timeStamp),
    field('ClientSystem', route.clientSystem),
    field('TrainNumber', route.trainNumber),
    field('DepartureDate', route.departureDate),
    field('RouteType', route.routeType),
    section('RouteStart', route.routeStart),
    ...(route.intermediateRouteSections ?? []).map((each) => section('IntermediateRouteSection', each)),
    section('RouteEnd', route.routeEnd),
  ];
  const body = lines.filter(Boolean).join('\n  ');
  return `<?xml version="1.0" encoding="UTF-8"?>\n<RouteSetMessage>\n  ${body}\n</RouteSetMessage>\n`;
}
