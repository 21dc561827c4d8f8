import { platformNow } from '../time/clock';
import { wallClockOf } from '../time/helsinki';

/** A made-up route set that passes, for people to edit. */
export function exampleRouteSet(): string {
  const now = wallClockOf(platformNow());
  return `<RouteSetMessage>
  <MessageID>4711</MessageID>
  <TimeStamp>${now}</TimeStamp>
  <ClientSystem>ESKO</ClientSystem>
  <TrainNumber>1</TrainNumber>
  <DepartureDate>${now.slice(0, 10)}</DepartureDate>
  <RouteType>T</RouteType>
  <RouteStart><SectionID>E201</SectionID></RouteStart>
  <RouteEnd>
    <SectionID>005</SectionID>
    <StationInformation>
      <StationCode>PSL</StationCode>
      <StationUICCode>10</StationUICCode>
      <CommercialTrackID>5</CommercialTrackID>
    </StationInformation>
  </RouteEnd>
</RouteSetMessage>
`;
}
