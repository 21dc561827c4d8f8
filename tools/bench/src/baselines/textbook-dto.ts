import 'reflect-metadata';
import { Type } from 'class-transformer';
import {
  IsDefined,
  IsIn,
  IsInt,
  IsISO8601,
  IsOptional,
  Length,
  Matches,
  Max,
  Min,
  ValidateNested,
} from 'class-validator';

class StationDto {
  @Matches(/^[\p{L}\d_]{1,4}$/u) stationCode!: string;
  @IsOptional() @Matches(/^\d{1,5}$/) stationUICCode?: string;
  @IsOptional() @Length(1, 4) commercialTrackId?: string;
}

class SectionDto {
  @IsOptional() @Length(1, 40) sectionId?: string;
  @IsOptional() @ValidateNested() @Type(() => StationDto) stationInformation?: StationDto;
}

export class RouteSetDto {
  @Type(() => Number) @IsInt() @Min(1) @Max(9_999_999) messageId!: number;
  @IsISO8601() timeStamp!: string;
  @Length(1, 40) clientSystem!: string;
  @IsOptional() @Matches(/^\w{1,6}$/) trainNumber?: string;
  @IsOptional() @IsISO8601() departureDate?: string;
  @IsIn(['T', 'S', 'C']) routeType!: string;
  @IsDefined() @ValidateNested() @Type(() => SectionDto) routeStart!: SectionDto;
  @ValidateNested({ each: true }) @Type(() => SectionDto) intermediateRouteSections!: SectionDto[];
  @IsDefined() @ValidateNested() @Type(() => SectionDto) routeEnd!: SectionDto;
}
