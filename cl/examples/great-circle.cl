/* The distance in kilometres along the Earth's surface, between rows of latitude and longitude in
 * degrees:
 *
 *     exemplar select places.csv -k 10 --metric custom:great-circle.cl
 *
 * `real` is float or double, as the library needs it, and at(v, c) is column c of v. */

real haversine(real degrees)
{
    const real sine = sinpi(degrees / 360);
    return sine * sine;
}

real dissimilarity(point v, point s, uint columns)
{
    const real mean_radius = (real)6371.0088;
    if (columns != 2)
        return NAN;
    const real narrowing = cospi(at(v, 0) / 180) * cospi(at(s, 0) / 180);
    const real h = haversine(at(v, 0) - at(s, 0)) + narrowing * haversine(at(v, 1) - at(s, 1));
    return 2 * mean_radius * asin(sqrt(clamp(h, (real)0, (real)1)));
}
