/* Hoare's selection. Both scans stop at a number that equals the pivot, so many equal numbers cost
 * no more than distinct ones. */
#include "base/order.h"

#include <math.h>

double exm_nth_largest(double *numbers, size_t count, size_t rank)
{
    const ptrdiff_t wanted = (ptrdiff_t)rank;
    for (ptrdiff_t low = 0, high = (ptrdiff_t)count - 1; low < high;) {
        const double a = numbers[low], b = numbers[high];
        const double pivot = fmax(fmin(a, b), fmin(fmax(a, b), numbers[low + (high - low) / 2]));
        ptrdiff_t left = low, right = high;
        while (left <= right) {
            while (numbers[left] > pivot)
                left++;
            while (numbers[right] < pivot)
                right--;
            if (left <= right) {
                const double other = numbers[left];
                numbers[left++] = numbers[right];
                numbers[right--] = other;
            }
        }
        low = right < wanted ? left : low;
        high = wanted < left ? right : high;
    }
    return numbers[rank];
}
