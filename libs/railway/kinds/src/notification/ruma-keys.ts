/** RUMA's names for our fields, the usual one first. A restriction's `rajoite` holds four of them. */
export const RUMA_KEYS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    description: ['kuvaus', 'selite', 'rajoite.rajoiteKuvaus'],
    location: ['sijainti', 'karttapiste'],
    schemaLocation: ['kaaviosijainti', 'kaaviopiste'],
    trafficSafetyPlan: ['liikenneturvallisuusSuunnitelma'],
    speedLimitPlan: ['nopeusrajoitusSuunnitelma'],
    speedLimitRemovalPlan: ['nopeusrajoituksenPoistosuunnitelma'],
    electricitySafetyPlan: ['jannitekatkoIlmoitus'],
    personInChargePlan: ['ratatyovastaavienVuorolista'],
    workParts: ['tyonosat'],
    partIndex: ['numero'],
    startDay: ['aloituspaiva'],
    permissionMinimumDuration: ['luvanMinimiPituus'],
    containsFireWork: ['sisaltaaTulityota'],
    plannedWorkingGap: ['suunniteltuTyorako'],
    advanceNotifications: ['ennakkoilmoitukset'],
    limitation: ['rajoite.tyyppi'],
    limitationName: ['rajoite.nimi'],
    axleWeightMax: ['rajoite.akselipainoMaxFloat', 'rajoite.akselipainoMax'],
    additionalInformation: ['lisatiedot'],
    trackWorkNotificationId: ['ratatyoilmoitusId'],
    startDate: ['voimassaAlku'],
    endDate: ['voimassaLoppu'],
    locations: ['kohteet'],
    locationType: ['type'],
    operatingPointId: ['liikennepaikkaId'],
    sectionBetweenOperatingPointsId: ['liikennepaikkavaliId'],
    identifierRanges: ['tunnusvalit'],
    elementId: ['elementtiId'],
    elementPairId1: ['elementtipariId1'],
    elementPairId2: ['elementtipariId2'],
    speedLimit: ['nopeusrajoitus'],
    speed: ['nopeus'],
    signs: ['merkit'],
    balises: ['baliisit'],
    elementRanges: ['elementtivalit'],
    elementId1: ['elementtiId1'],
    elementId2: ['elementtiId2'],
    trackKilometerRange: ['ratakmvali'],
    trackIds: ['raideIds'],
    specifiers: ['tarkenteet'],
  }),
);

/** Where a fault's field is in a message of RUMA's form: `workParts[0].partIndex` is `tyonosat[0].numero`. */
export function rumaPathOf(field: string): string {
  // The notification's own points have other names than those of its parts.
  const choice = field === 'location' || field === 'schemaLocation' ? 1 : 0;
  return field.replace(/[A-Za-z]\w*/g, (key) => RUMA_KEYS.get(key)?.[choice] ?? key);
}
